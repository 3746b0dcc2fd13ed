// PicoRV32 with waves, against C++ that writes the same file.
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { picorv32 } from '../bus-designs.js';
import { once } from '../once.js';
import { runProgram } from '../program.js';
import { type Context, type Side, type Workload, WrongResult } from '../workload.js';
import { PICORV32 } from './buses.js';
import { type Directed, directed, prepareDirected } from './directed.js';

export const PICORV32_WITH_WAVES: Directed = {
  ...PICORV32,
  id: 'waves',
  title: 'PicoRV32, writing all signals to FST',
  design: async () => ({ ...(await picorv32()), waves: true }),
  count: 10_000,
  targets: { tuned: 1 },
  leftOut: { wasm: 'the target is for native code', cocotb: 'the target is against C++' },
};

/** The loops of the run whose waves are compared. */
const SAMPLE_LOOPS = 1000;

/** A digest of the signals in a side's file, and of the changes at each instant in any order. */
async function sampleWaves(spec: Directed, side: Side, context: Context): Promise<string> {
  const file = join(context.folder, `${side}.fst`);
  rmSync(file, { force: true });
  const sample = { ...spec, count: SAMPLE_LOOPS };
  await (await prepareDirected(sample, side, { ...context, scale: 1 })).run();
  const text = await runProgram({ command: 'fst2vcd', args: [file] });
  const [signals, ...instants] = text.slice(text.indexOf('$timescale')).split(/^(?=#\d)/m);
  if (instants.length < SAMPLE_LOOPS) throw new WrongResult('its waves are cut short');
  const digest = createHash('sha256').update(signals);
  for (const instant of instants) digest.update(instant.split('\n').sort().join('\n'));
  return digest.digest('hex');
}

/** A peer is only set up if it writes what canbench does. */
export function waves(spec: Directed, peerSpec = spec): Workload {
  const workload = directed(peerSpec);
  return {
    ...workload,
    entries(context) {
      const ours = once(() => sampleWaves(spec, 'native', context));
      return workload.entries(context).map((entry) => ({
        ...entry,
        async prepare() {
          const expected = await ours();
          if (
            entry.side !== 'native' &&
            (await sampleWaves(peerSpec, entry.side, context)) !== expected
          ) {
            throw new WrongResult("its waves are not the same as canbench's");
          }
          return entry.prepare();
        },
      }));
    },
  };
}
