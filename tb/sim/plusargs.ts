/** As on a simulator's command line, or by name: `true` gives `+name`, and `false` nothing. */
export type Plusargs =
  readonly string[] | Readonly<Record<string, string | number | bigint | boolean>>;

export function plusargList(plusargs: Plusargs): string[] {
  if (typeof plusargs !== 'object' || plusargs === null) {
    throw new TypeError(`plusargs are a list or an object, such as { n: 3 }, not ${plusargs}`);
  }
  const texts: readonly string[] = Array.isArray(plusargs)
    ? plusargs
    : Object.entries(plusargs)
        .filter(([, value]) => value !== false)
        .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  return texts.map((text) => {
    // Verilator takes its own for settings, some of which end the process.
    if (typeof text === 'string' && !/^\+?(verilator\+|$)|\0/.test(text)) {
      return text.startsWith('+') ? text : `+${text}`;
    }
    throw new RangeError(`${JSON.stringify(text)} cannot be a plusarg`);
  });
}
