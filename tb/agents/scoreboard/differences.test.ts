import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { Comparison } from './differences.js';

function verdict(expected: unknown, observed: unknown): string {
  const { isMatch, obstacles } = new Comparison(expected, observed);
  return isMatch ? 'match' : obstacles.length > 0 ? 'refused' : 'differs';
}

class Read {
  constructor(public address = 1) {}
  get next() {
    return new Read(this.address + 1);
  }
}
class Write {
  address = 1;
}
class Hidden {
  #data: number;
  constructor(data: number) {
    this.#data = data;
  }
  get data() {
    return this.#data;
  }
}
class Counted {
  static #made = 0;
  constructor(public data: number) {
    this.#count();
  }
  #count() {
    return Counted.#made + 1;
  }
}
const secrets = new WeakMap();
class Kept {
  constructor(data: number) {
    secrets.set(this, data);
  }
  read() {
    return secrets.get(this);
  }
}
class Shown extends Kept {
  get data() {
    return this.read();
  }
}
const TAG = Symbol('tag');
const TAGS = [Symbol('a'), Symbol('a')];

/** Each makes a new item that holds `n`, which is 0 or 1. */
const COMPARABLE = {
  'a map': (n) => new Map([[{ id: 1 }, n]]),
  'the key of a map': (n) => new Map([[{ id: n }, 1]]),
  'a set': (n) => new Set([{ n }, { n: 5 }]),
  'a date': (n) => new Date(n),
  'a pattern': (n) => RegExp('a', n ? 'g' : ''),
  'an error': (n) => new Error(`${n}`),
  'the cause of an error': (n) => new Error('a', { cause: n }),
  'a typed array': (n) => BigInt64Array.of(BigInt(n)),
  'a DataView': (n) => new DataView(Uint8Array.of(Math.random() * 256, n).buffer, 1),
  'an ArrayBuffer': (n) => Uint8Array.of(n).buffer,
  'a symbol': (n) => TAGS[n],
  'a field under a symbol': (n) => ({ [TAG]: n }),
  'a field that is not enumerable': (n) => Object.defineProperty({}, 'a', { value: n }),
  'an inherited field': (n) => Object.create({ n }),
  'a field of an array': (n) => Object.assign([1], { n }),
  'a field of a map': (n) => Object.assign(new Map(), { n }),
  'a getter': (n) => new Shown(n),
  'a class with an endless getter': (n) => new Read(n),
  'a class with private methods and statics': (n) => new Counted(n),
  'a boxed value': (n) => Object(n),
  NaN: (n) => (n ? Number.NaN : undefined),
  'a cycle': (n) => {
    const item = { n, peers: new Set() };
    item.peers.add({ item });
    return item;
  },
};

const OPAQUE = {
  'a private field': (n) => new Hidden(n),
  'an inherited private field': (n) => Object.assign(new Derived(n), { id: 1 }),
  'a class that shows nothing': (n) => new Kept(n),
  'a promise': (n) => Promise.resolve(n),
  'a function': (n) => () => n,
  'a WeakMap': (n) => new WeakMap([[Read, n]]),
  'a WeakRef': (n) => new WeakRef({ n }),
  'an iterator': (n) => [n].values(),
  'a generator': function* (n) {
    yield n;
  },
};
class Derived extends Hidden {}

const PLACES = [
  (item) => item,
  (item) => [...Array(20)].reduce((inner) => ({ parts: [inner] }), item),
  (item) => new Map([[1, item]]),
  (item) => new Set([item]),
];

test('equal items match and unequal ones differ, wherever the part lies', (t) => {
  for (const [what, make] of Object.entries(COMPARABLE)) {
    for (const place of PLACES) {
      const verdicts = [0, 1].map((n) => verdict(place(make(1)), place(make(n))));
      t.deepEqual(verdicts, ['differs', 'match'], `${what} in ${place}`);
    }
  }
});

test('what cannot be read is refused, equal or not, wherever it lies', (t) => {
  for (const [what, make] of Object.entries(OPAQUE)) {
    for (const place of PLACES) {
      const verdicts = [0, 1].map((n) => verdict(place(make(1)), place(make(n))));
      t.deepEqual(verdicts, ['refused', 'refused'], `${what} in ${place}`);
    }
  }
  t.is(verdict(String, String), 'refused');
  t.is(verdict({ format: String }, { format: String }), 'match');
  const deep = () => [...Array(5000)].reduce((inner) => [inner], 0);
  t.is(verdict(deep(), deep()), 'refused');
});

test('a plain object matches an instance with its fields, and two classes never match', (t) => {
  t.is(verdict({ address: 1 }, new Read()), 'match');
  t.is(verdict({ data: 1 }, new Hidden(1)), 'match');
  t.is(verdict([1], Buffer.of(1)), 'match');
  t.is(verdict({ data: 2 }, new Hidden(1)), 'differs');
  t.is(verdict(new Write(), new Read()), 'differs');
  t.is(verdict(new TypeError('a'), new RangeError('a')), 'differs');
  t.is(verdict({}, new Hidden(1)), 'refused');
  t.is(verdict({}, new Shown(1)), 'refused');
  for (const empty of [[], new Map(), new Set(), new Date(0), new Error(), Object(0)]) {
    t.is(verdict({}, empty), 'differs', `${empty}`);
  }
});

test("random values match exactly if Node's strict comparison says so", (t) => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 'a', Number.NaN),
      fc.nat(1).map((time) => new Date(time)),
      fc.array(tie('value'), { maxLength: 2 }).map((items) => new Set(items)),
      fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 }).map((all) => new Map(all)),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('value').map((a) => ({ a })),
    ),
  }));
  const property = fc.property(value, value, (a, b) => {
    const expected = isDeepStrictEqual(a, b) ? 'match' : 'differs';
    return verdict(a, b) === expected && verdict(a, structuredClone(a)) === 'match';
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 1000 }));
});
