// What code coverage costs on PicoRV32.
import { picorv32 } from '../bus-designs.js';
import type { Entry, Workload } from '../workload.js';
import { NATIVE_ONLY, PICORV32 } from './buses.js';
import { type Directed, prepareDirected } from './directed.js';

const WITHOUT: Directed = { ...PICORV32, count: 60_000 };
const WITH: Directed = {
  ...WITHOUT,
  id: 'coverage',
  design: async () => ({ ...(await picorv32()), coverage: true }),
};

export const COVERAGE: Workload = {
  id: 'coverage',
  title: 'PicoRV32, counting lines, branches and toggles',
  unit: PICORV32.unit,
  comparisons: [{ of: 'coverage', to: 'without', target: 0.8 }],
  leftOut: NATIVE_ONLY,
  entries(context) {
    const entry = (name: string, spec: Directed): Entry => ({
      name,
      label: name,
      side: 'native',
      prepare: () => prepareDirected(spec, 'native', context),
    });
    return [entry('coverage', WITH), entry('without', WITHOUT)];
  },
};
