import test from 'ava';
import fc from 'fast-check';
import { nearestName, unknownOptions } from './options.js';

const KNOWN = { seed: true, timeout: true, waves: true, failOnFinish: true, signal: true } as const;
const NAMES = Object.keys(KNOWN);

test('an unknown option is named with the nearest, or else with all', (t) => {
  t.deepEqual(unknownOptions('simulate', { seed: 1, timeOut: 2, toString: 3 }, KNOWN), [
    'simulate has no option "timeOut", and ignores it; did you mean "timeout"?',
    'simulate has no option "toString", and ignores it; ' +
      'it has failOnFinish, seed, signal, timeout, waves',
  ]);
  const nearest = ['tiemout', 'finish', 'randomSeed', 'x'].map((name) => nearestName(name, NAMES));
  t.deepEqual(nearest, ['timeout', 'failOnFinish', 'seed', undefined]);
});

test('a name with one letter added, dropped or changed leads back to it', (t) => {
  const letter = fc.constantFrom('', ...'aeisz_');
  const property = fc.property(
    fc.constantFrom(...NAMES),
    fc.nat(),
    letter,
    fc.nat(1),
    (...edit) => {
      const [name, place, added, dropped] = edit;
      const at = place % name.length;
      return nearestName(name.slice(0, at) + added + name.slice(at + dropped), NAMES) === name;
    },
  );
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 300 }));
});
