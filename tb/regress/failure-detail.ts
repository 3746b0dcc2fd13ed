import type { CoreParameters } from '../../model/canfd/parameters.js';
import type { ScenarioOutcome } from '../canfd/run-scenario.js';
import type { FramePicture } from '../canfd/scoreboard/explain-frame.js';
import { Mismatch } from '../canfd/scoreboard/index.js';
import { describeAddress } from '../canfd/scoreboard/names.js';

export type { FramePicture, PicturedBit } from '../canfd/scoreboard/explain-frame.js';

export interface NamedTransfer {
  /** Picoseconds. */
  readonly time: number;
  readonly kind: 'read' | 'write';
  readonly address: number;
  /** The register or RAM word at that address. */
  readonly name: string;
  readonly data: number;
}

/** What a report can show of a failure beside its message. */
export interface FailureDetail {
  /** Readable, and without times, counts or values: failures of one kind have the same. */
  readonly cause: string;
  /** The last host transfers before it, oldest first. */
  readonly transfers: readonly NamedTransfer[];
  readonly frame?: FramePicture;
}

export function causeOf(error: Error): string {
  if (error instanceof Mismatch) return error.kind;
  return error.message
    .split('\n')[0]
    .replace(/\bAt [\d.]+ \w+[:,] /, '')
    .replace(/\b[\dA-F]+##?[\dA-FR]*/g, 'a frame')
    .replace(/(?<!\.s?v:)\b(0x[\da-f]+|\d+(\.\d+)?)( [pnum]?s)?\b/gi, 'N');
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
