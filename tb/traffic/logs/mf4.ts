import { startsWith } from '../magic.js';
import type { Seekable } from '../seekable.js';
import { CutOff, linkedFormat, readExactly, Unreadable } from './binary-format.js';
import { Block, chain } from './mf4-blocks.js';
import { DataStreams, lastDataBlock } from './mf4-data.js';
import { DataGroup, type PlacedEntry } from './mf4-groups.js';
import type { Entry } from './types.js';

export const MAX_TRAFFIC_GROUPS = 4096;
const ID_BLOCK_SIZE = 64;
const UNFINISHED = 'UnFinMF ';
/** What a recorder that did not finish its file has left undone. */
const LAST_LENGTH = 0x04;
const LAST_LIST_OR_OFFSETS = 0x50;
const STEPS_BACK = 'time steps back within a channel group, whose order is kept';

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

interface Head extends PlacedEntry {
  readonly source: Iterator<PlacedEntry>;
  /** The index of its data group. */
  readonly group: number;
}

/** Of equal times, the one that is stored first goes first. */
function isLater(one: Head, other: Head): boolean {
  return (one.time - other.time || one.group - other.group || one.position - other.position) > 0;
}

/** A source that is cut off or damaged does not stop the rest, which may lie before that place. */
function* mergedByTime(file: Seekable): Generator<Entry> {
  /** The next of each source, the earliest last. */
  const heads: Head[] = [];
  let fault: CutOff | Unreadable | undefined;
  const advance = (source: Iterator<PlacedEntry>, group: number) => {
    try {
      const { done, value } = source.next();
      if (done) return;
      const { time, entry, position } = value;
      const head = { time, entry, position, source, group };
      heads.splice(heads.findLastIndex((other) => isLater(other, head)) + 1, 0, head);
    } catch (error) {
      if (!(error instanceof CutOff || error instanceof Unreadable)) throw error;
      if (!(fault instanceof Unreadable)) fault = error;
    }
  };
  for (const [index, group] of trafficGroups(file).entries()) {
    for (const source of group.sources()) advance(source, index);
  }
  let latest = -Infinity;
  for (let head = heads.pop(); head; head = heads.pop()) {
    const { entry, time } = head;
    yield entry.kind === 'frame' && time < latest ? { ...entry, doubt: STEPS_BACK } : entry;
    if (entry.kind === 'frame') latest = time;
    advance(head.source, head.group);
  }
  if (fault) throw fault;
}

/** Bus logging in ASAM MDF 4. Data, remote and error frames often lie in separate groups. */
export const MF4 = linkedFormat('ASAM MF4', 'record', mergedByTime);
