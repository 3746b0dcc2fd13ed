import test from 'ava';
import fc from 'fast-check';
import { idMatches, scan, VERDICT } from './matching.js';

test('without AMIDE a mask compares only the upper twelve bits', (t) => {
  t.true(idMatches(0xc6dde220, 0xc6d00000, 0xfff7ffff));
  t.false(idMatches(0xc6dde220, 0xc6c00000, 0xfff7ffff));
  t.false(idMatches(0xc6dde220, 0xc6d80000, 0xffffffff));
  t.true(idMatches(0xc6dde220, 0x12345678, 0));
});

test("the third pair of QEMU's test is the first to match its frame", (t) => {
  const pairs = [
    [0xb423deaa, 0xa833dfa1],
    [0xa2a40bdc, 0x255a477e],
    [0x1b64f486, 0x3a4bb1c5],
  ];
  const matches = pairs.map(([mask, id]) => idMatches(0x5a5bb9a4, id, mask));
  t.deepEqual(matches, [false, false, true]);
});

test('a scan ends wherever some choice of one verdict per entry would end it', (t) => {
  const end = (verdicts: number[]): string => {
    const [taken, full] = [verdicts.indexOf(VERDICT.takes), verdicts.lastIndexOf(VERDICT.full)];
    if (taken >= 0) return `taken ${taken}`;
    return full >= 0 ? `full ${full}` : 'none';
  };
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 7 }), { maxLength: 5 }),
    (sets) => {
      let choices: number[][] = [[]];
      for (const set of sets) {
        const verdicts = Object.values(VERDICT).filter((verdict) => set & verdict);
        choices = choices.flatMap((choice) => verdicts.map((verdict) => [...choice, verdict]));
      }
      const ends = scan(sets.length, (index) => sets[index]).map((match) =>
        match.kind === 'none' ? 'none' : `${match.kind} ${match.index}`,
      );
      t.deepEqual(ends.sort(), [...new Set(choices.map(end))].sort());
    },
  );
  fc.assert(property, { seed: 1 });
});
