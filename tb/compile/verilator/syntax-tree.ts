// Reads the elaborated design that Verilator dumps: as XML in its older versions, and later as JSON.

/** What both dumps say of a node, in the words of the JSON. */
export interface TreeNode {
  readonly type: string;
  readonly name: string;
  /** The name in the source, for a module; the name in C++, for a variable. */
  readonly original: string;
  /** What `link` goes by. */
  readonly id?: string;
  /** The module of an instance, the type of a variable, or the type that a type is made of. */
  readonly link?: string;
  readonly direction?: string;
  readonly isParameter: boolean;
  readonly isSigned: boolean;
  /** Left and right, for a vector or an array. */
  range?: number[];
  readonly children: TreeNode[];
}

const XML_TYPES: Readonly<Record<string, string>> = { instance: 'CELL' };
const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  apos: "'",
  gt: '>',
  lt: '<',
  quot: '"',
};

function xmlNode(tag: string, attributes: string): TreeNode {
  const pairs = [...attributes.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [
    key,
    value.replace(/&(\w+);/g, (entity, name) => ENTITIES[name] ?? entity),
  ]);
  const { name = '', origName = name, id = name, ...rest } = Object.fromEntries(pairs);
  return {
    type: XML_TYPES[tag] ?? tag.toUpperCase(),
    name,
    original: origName,
    id: /^(module|iface|\w+dtype)$/.test(tag) ? id : undefined,
    link: rest.defName ?? rest.sub_dtype_id ?? rest.dtype_id,
    direction: rest.dir,
    isParameter: Boolean(rest.param ?? rest.localparam),
    isSigned: Boolean(rest.signed),
    range: rest.left === undefined ? undefined : [Number(rest.left), Number(rest.right)],
    children: [],
  };
}

/** Verilator writes nothing but tags with quoted attributes, so this need not know more of XML. */
export function readXmlTree(text: string): TreeNode {
  const open = [xmlNode('root', '')];
  for (const [, closes, tag, attributes, isEmpty] of text.matchAll(/<(\/?)(\w+)([^>]*?)(\/?)>/g)) {
    if (!closes) {
      const node = xmlNode(tag, attributes);
      open[open.length - 1].children.push(node);
      if (!isEmpty) open.push(node);
    } else if (open.pop()?.type === 'RANGE') {
      const array = open[open.length - 1];
      array.range = array.children.at(-1)?.children.map(({ name }) => constantOf(name));
    }
  }
  return open[0];
}

/** As in `32'shffffffff`. */
function constantOf(text: string): number {
  return Number.parseInt(text.replace(/^.*h/, ''), 16) | 0;
}

function jsonNode(node: Record<string, unknown>): TreeNode {
  const text = (key: string) => node[key] as string | undefined;
  const children = Object.values(node).filter(Array.isArray).flat();
  return {
    type: text('type') ?? '',
    name: text('name') ?? '',
    original: text('origName') ?? text('name') ?? '',
    id: text('addr'),
    link: text('modp') ?? text('refDTypep') ?? text('dtypep'),
    direction: text('direction')?.toLowerCase(),
    isParameter: /PARAM$/.test(text('varType') ?? ''),
    isSigned: Boolean(node.signed),
    range: (text('declRange') ?? text('range'))?.match(/-?\d+/g)?.map(Number),
    children: children.map(jsonNode),
  };
}

export function readJsonTree(text: string): TreeNode {
  // Verilator escapes the design's strings as C does, in ways that JSON forbids.
  const valid = text.replace(/\\(.)/g, (pair, next) => ('"\\'.includes(next) ? pair : '?'));
  return jsonNode(JSON.parse(valid));
}
