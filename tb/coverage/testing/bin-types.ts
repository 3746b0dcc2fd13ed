// For tsc: the names of bins and of a cross's points are types, and a list holds plain values.
import { covergroup, range } from '../covergroup/index.js';

covergroup<number>('group', (group) => {
  const a = group.point('a', (value) => value, { one: 1, more: range(2, 9) });
  const b = group.point('b', (value) => value, [0, 1]);
  a.ignore('one', 'why');
  a.ignore('eno', 'why'); // refused
  const both = group.cross('both', { a, b });
  both.ignore({ a: 'more', b: 0 }, 'why');
  both.ignore({ a: 'less' }, 'why'); // refused
  both.ignore({ c: 0 }, 'why'); // refused
  group.point('c', (value) => value, [range(1, 2)]); // refused
});
