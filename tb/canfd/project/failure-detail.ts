import type { CoreParameters } from '../../../model/canfd/parameters.js';
import { causeOfMessage, type FailureDetail } from '../../results/failure.js';
import type { ScenarioOutcome } from '../run-scenario.js';
import { Mismatch } from '../scoreboard/index.js';
import { describeAddress } from '../scoreboard/names.js';

export function causeOf(error: Error): string {
  if (error instanceof Mismatch) return error.kind;
  return causeOfMessage(error.message.replace(/\b[\dA-F]+##?[\dA-FR]*/g, 'a frame'));
}

export function detailOf(
  error: Error,
  { benches, probe }: ScenarioOutcome,
  parameters: CoreParameters,
): FailureDetail {
  const mismatch = error instanceof Mismatch ? error : undefined;
  const transfers = mismatch?.transfers ?? benches[0]?.scoreboard.recentTransfers ?? [];
  return {
    cause: causeOf(error),
    transfers: transfers.map(({ time, kind, address, data }) => {
      return { time, kind, address, name: describeAddress(address, parameters), data };
    }),
    frame: mismatch?.frame ?? (mismatch?.bit && probe?.picture(mismatch.time, mismatch.bit)),
  };
}
