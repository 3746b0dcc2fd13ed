import type { ExecutionContext } from 'ava';
import type { Reading } from './reading.js';
import type { Sent } from './traffic.js';

/** Asserts a clean reading of the frames, times, channels and directions that were sent. */
export function readsBack(t: ExecutionContext, reading: Reading, sent: readonly Sent[]): void {
  const { logged, warnings, failure } = reading;
  t.deepEqual([failure, warnings], [undefined, []]);
  t.deepEqual(
    logged.map(({ frame, time, channel, direction }) => [frame, time, channel, direction]),
    sent.map(({ frame, time, bus, isTx }) => [frame, time / 1e6, `${bus}`, isTx ? 'tx' : 'rx']),
  );
}
