import test from 'ava';
import fc from 'fast-check';
import { unitsOf } from './units.js';

const filesOf = (prefix: string, sizes: number[]) =>
  sizes.map((bytes, index) => ({ name: `${prefix}${index}`, bytes }));
const sizes = fc.array(fc.oneof(fc.nat(20_000), fc.nat(2_000_000)), { minLength: 1 });

test('each file is in one unit, and no fast file is compiled as slow', (t) => {
  const property = fc.property(sizes, sizes, (fastSizes, slowSizes) => {
    const [fast, slow] = [filesOf('fast', fastSizes), filesOf('slow', slowSizes)];
    const units = unitsOf(fast, slow);
    t.deepEqual(
      units.flatMap(({ files }) => files),
      [...fast, ...slow].map(({ name }) => name),
    );
    t.is(
      units.findLastIndex(({ kind }) => kind === 'loop'),
      0,
    );
    t.false(units.some(({ kind, files }) => kind === 'slow' && files[0].startsWith('fast')));
  });
  fc.assert(property, { seed: 1 });
});

test('a small design is one unit, and much slow code has its own', (t) => {
  const kinds = (slowBytes: number) =>
    unitsOf(filesOf('fast', [9000]), filesOf('slow', [slowBytes])).map(({ kind }) => kind);
  t.deepEqual([9000, 900_000].map(kinds), [['loop'], ['loop', 'slow']]);
});
