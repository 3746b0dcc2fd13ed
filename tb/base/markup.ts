/** Finished HTML or XML, as opposed to text that still needs escaping. */
export class Markup {
  constructor(readonly source: string) {}
}

/** `false` and `undefined` leave nothing, so that `condition && part` works. */
export type Part = Markup | string | number | false | undefined | readonly Part[];

// XML 1.0 cannot carry other control characters, or half a surrogate pair, even as references.
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const reference = (character: string): string => `&#${character.charCodeAt(0)};`;

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (part === false || part === undefined) return '';
  if (Array.isArray(part)) return part.map(render).join('');
  return `${part}`.replace(FORBIDDEN, '\ufffd').replace(/[&<>"']/g, reference);
}

/** For the value of an attribute, where a parser would turn tabs and line ends into spaces. */
export function escapeXml(text: string | number): string {
  return render(text).replace(/[\t\n\r]/g, reference);
}

/** A template tag that escapes every value put into it, unless that is markup itself. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.map((text, index) => text + render(parts[index])).join(''));
}
