import { startsWith } from '../magic.js';
import type { Seekable } from '../seekable.js';
import { CutOff, linkedFormat, readExactly, Unreadable } from './binary-format.js';
import { Block, chain } from './mf4-blocks.js';
import { DataStreams, lastDataBlock } from './mf4-data.js';
import type { TimedEntry } from './mf4-events.js';
import { DataGroup } from './mf4-groups.js';
import type { Entry } from './types.js';

export const MAX_TRAFFIC_GROUPS = 4096;
const ID_BLOCK_SIZE = 64;
const UNFINISHED = 'UnFinMF ';
/** What a recorder that did not finish its file has left undone. */
const LAST_LENGTH = 0x04;
const LAST_LIST_OR_OFFSETS = 0x50;

/** A title may start with MDF, but has no zeros where the ID block has them. */
export function isMdf(head: Uint8Array): boolean {
  return startsWith(head, 'MDF     ', UNFINISHED) && head.subarray(0, ID_BLOCK_SIZE).includes(0);
}

function trafficGroups(file: Seekable): DataGroup[] {
  const id = readExactly(file, 0, ID_BLOCK_SIZE);
  const version = id.readUInt16LE(28) / 100;
  if (Math.floor(version) !== 4) {
    throw new Unreadable(`MDF version ${version.toFixed(2)} is not supported, only 4 (MF4)`);
  }
  const undone = id.readUInt16LE(60);
  if (undone & LAST_LIST_OR_OFFSETS) {
    throw new Unreadable(
      "it is unfinished in a way that is not supported: finalise it with its recorder's tool",
    );
  }
  const seen = new Set<number>();
  const blocks = [...chain(new Block(file, ID_BLOCK_SIZE, 'HD').follow(0, 'DG'), seen)];
  const streams = new DataStreams(
    undone & LAST_LENGTH ? lastDataBlock(blocks.map((block) => block.follow(2))) : undefined,
  );
  const isFinished = !startsWith(id, UNFINISHED);
  const groups = blocks
    .map((block) => new DataGroup(block, streams, isFinished, seen))
    .filter(({ holdsTraffic }) => holdsTraffic);
  if (groups.length === 0) {
    throw new Unreadable('it has no channel CAN_DataFrame; decoded signals are not supported');
  }
  if (groups.length > MAX_TRAFFIC_GROUPS) {
    throw new Unreadable(`it has more than ${MAX_TRAFFIC_GROUPS} data groups of bus traffic`);
  }
  return groups;
}

interface Head extends TimedEntry {
  readonly source: number;
}

/** Of equal times, the earlier source goes first. A source that is cut off does not stop the rest. */
function* mergedByTime(sources: readonly Iterator<TimedEntry>[]): Generator<Entry> {
  /** The next of each source, the earliest last. */
  const heads: Head[] = [];
  let cut: CutOff | undefined;
  const advance = (source: number) => {
    try {
      const { done, value } = sources[source].next();
      if (done) return;
      const { time, entry } = value;
      const later = heads.findLastIndex(
        (other) => other.time > time || (other.time === time && other.source > source),
      );
      heads.splice(later + 1, 0, { time, entry, source });
    } catch (error) {
      if (!(error instanceof CutOff)) throw error;
      cut = error;
    }
  };
  for (const source of sources.keys()) advance(source);
  for (let head = heads.pop(); head; head = heads.pop()) {
    yield head.entry;
    advance(head.source);
  }
  if (cut) throw cut;
}

/** Bus logging in ASAM MDF 4. Data, remote and error frames often lie in separate groups. */
export const MF4 = linkedFormat('ASAM MF4', 'record', function* (file) {
  yield* mergedByTime(trafficGroups(file).map((group) => group.events()));
});
