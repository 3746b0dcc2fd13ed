import { startsWith } from '../magic.js';
import type { Seekable } from '../seekable.js';
import { entryOrInvalid, linkedFormat, Unreadable } from './binary-format.js';
import { entryOfRow, FRAME_COLUMNS } from './python-can-row.js';
import { Row } from './row.js';
import { SqliteTables, type Value } from './sqlite-tables.js';
import type { Entry } from './types.js';
import { MalformedLine } from './words.js';

const COLUMNS = ['ts', ...FRAME_COLUMNS];

export function isSqlite(head: Uint8Array): boolean {
  return startsWith(head, 'SQLite format 3\0');
}

/** Columns that someone has added after python-can's do no harm. */
function holdsFrames(definition: string): boolean {
  const columns = definition.slice(definition.indexOf('(') + 1).split(',');
  return COLUMNS.every((name, at) => /\w+/.exec(columns[at] ?? '')?.[0].toLowerCase() === name);
}

function entryOf(row: Value[], channel: string | undefined): Entry {
  const [time, id, extended, remote, error, size] = COLUMNS.slice(0, -1).map((name, at) => {
    const value = row[at];
    if (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    throw new MalformedLine(`the column "${name}" holds no number`);
  });
  const stamp = [0, time] as const;
  if (error) return { kind: 'error', error: 'error frame', stamp, channel };
  const data = row[COLUMNS.length - 1] ?? Buffer.alloc(0);
  if (!Buffer.isBuffer(data)) throw new MalformedLine('the column "data" holds no bytes');
  const fields = { id, extended: extended !== 0, remote: remote !== 0, size };
  return entryOfRow(Object.assign(new Row(stamp, channel), fields), data);
}

function* entriesOf(file: Seekable): Generator<Entry> {
  const database = new SqliteTables(file);
  if (database.hasWriteAheadLog) {
    yield { kind: 'warning', message: 'rows that are still in its "-wal" file are not read' };
  }
  const tables = [...database.tables()].filter(({ definition }) => holdsFrames(definition));
  if (tables.length === 0) {
    throw new Unreadable(`no table has python-can's columns: ${COLUMNS.join(', ')}`);
  }
  for (const { name, root } of tables) {
    const channel = tables.length > 1 ? name : undefined;
    for (const row of database.rows(root)) yield entryOrInvalid(() => entryOf(row, channel));
  }
}

/** What python-can's `SqliteWriter` writes. Of several tables, each is a channel. */
export const PYTHON_CAN_SQLITE = linkedFormat('python-can SQLite', 'row', entriesOf);
