import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { formatFrame, parseFrame } from '../../../model/can/index.js';
import { PYTHON_CAN } from '../../../scripts/python-can.js';
import { candumpErrorLine, candumpLine } from './index.js';
import { DAMAGE_RUNS, isFramesOrClearError, overwritten } from './testing/damage.js';
import { sortedMf4, unfinishedMf4 } from './testing/mf4-files.js';
import { read, readFile, save, scratch } from './testing/reading.js';
import { randomTraffic } from './testing/traffic.js';

const TRAFFIC = randomTraffic(4, 400);
const KINDS = ['bit', 'stuff', 'crc', 'form', 'ack'];

/** python-can's `dlc` is the length, except in a remote frame. */
function messageOf({ frame, time, bus }, start) {
  return {
    timestamp: (start * 1e6 + time) / 1e6,
    channel: `can${bus - 1}`,
    arbitration_id: frame.id,
    is_extended_id: frame.extended,
    is_remote_frame: frame.remote,
    is_error_frame: false,
    is_fd: frame.format === 'fd',
    bitrate_switch: frame.brs,
    error_state_indicator: frame.esi,
    dlc: frame.remote ? frame.dlc : frame.data.length,
    data: [...frame.data],
  };
}

const whole = (frame) => frame;
const classicData = (frame) => (frame.format === 'classic' && !frame.remote ? frame : undefined);
const TABLE = {
  keeps: (frame) => ({
    ...frame,
    format: frame.data.length > 8 ? 'fd' : 'classic',
    brs: false,
    esi: false,
  }),
  channel: () => undefined,
  hasDirection: false,
};
/** `keeps` is what python-can leaves of a frame, and `channel` how it names a bus. */
const FORMATS = {
  log: {
    keeps: (frame) => (frame.remote ? { ...frame, dlc: 0 } : frame),
    channel: (bus) => `can${bus - 1}`,
  },
  txt: { keeps: whole, channel: (bus) => `can${bus - 1}` },
  asc: { keeps: whole, channel: String },
  blf: { keeps: whole, channel: String },
  trc: { keeps: classicData, channel: String, errors: 0 },
  csv: TABLE,
  db: TABLE,
  mf4: { keeps: whole, channel: (bus) => `${bus - 1}` },
};
const FILES = {
  ...Object.fromEntries(
    Object.entries(FORMATS).map(([suffix, format]) => [`random.${suffix}`, format]),
  ),
  ...Object.fromEntries(
    ['log', 'txt', 'asc', 'trc', 'csv'].map((suffix) => [`random.${suffix}.gz`, FORMATS[suffix]]),
  ),
  'small.db': FORMATS.db,
  'stored.mf4': FORMATS.mf4,
  'small.mf4': FORMATS.mf4,
  'small.blf': FORMATS.blf,
  '1_0.trc': { ...FORMATS.trc, channel: () => '1', hasDirection: false },
};

const ours = join(scratch, 'ours.log');
/** Layouts that python-can reads but does not write, which the other tests rely on. */
const MF4_FILES = {
  'sorted.mf4': sortedMf4(TRAFFIC, 999),
  'unfinished.mf4': unfinishedMf4(TRAFFIC),
};
const ADD_NOTES = 'CREATE TABLE notes (text); INSERT INTO notes VALUES (zeroblob(9999));';
/** Each is run on a copy of small.db. */
const DATABASE_EDITS = {
  'few.db': 'DELETE FROM messages WHERE rowid > 30; VACUUM',
  'edited.db': `${ADD_NOTES} ALTER TABLE messages ADD COLUMN note;
    CREATE INDEX by_id ON messages (arbitration_id); DELETE FROM messages WHERE rowid > 3;
    UPDATE messages SET ts = 'noon' WHERE rowid = 2; PRAGMA journal_mode = WAL`,
  'two.db': 'CREATE TABLE "Second run" AS SELECT * FROM messages LIMIT 2',
  'other.db': `${ADD_NOTES} DROP TABLE messages`,
};
const inScratch = (file) => join(scratch, file);
let python: { writers: string[]; read: object[][] };

test.before(() => {
  const lines = [
    ...TRAFFIC.map(({ time, bus, frame }) => candumpLine(time * 1e6, `can${bus - 1}`, frame)),
    candumpLine(20e12, 'can0', parseFrame('123#0102030405060708_C')),
    ...KINDS.map((kind) => candumpErrorLine(21e12, 'can0', kind)),
  ];
  writeFileSync(ours, `${lines.join('\n')}\n`);
  for (const [file, bytes] of Object.entries(MF4_FILES)) writeFileSync(inScratch(file), bytes);
  const start = 1_700_000_000;
  const job = {
    messages: [
      ...TRAFFIC.map((sent) => ({ ...messageOf(sent, start), is_rx: !sent.isTx })),
      { timestamp: start + 20, is_error_frame: true },
    ],
    write: Object.keys(FILES),
    edit: DATABASE_EDITS,
    read: [ours, ...Object.keys(MF4_FILES)],
  };
  const script = fileURLToPath(new URL('testing/python_can_logs.py', import.meta.url));
  const options = {
    input: JSON.stringify(job),
    encoding: 'utf8',
    cwd: scratch,
    timeout: 500_000,
  } as const;
  python = JSON.parse(execFileSync(PYTHON_CAN.program('python'), [script], options));
});

for (const [file, { keeps, channel, errors = 1, hasDirection = true }] of Object.entries(FILES)) {
  test(`python-can's ${file} reads back the same`, async (t) => {
    const result = await readFile(inScratch(file));
    t.deepEqual([result.failure, result.warnings, result.errors.length], [undefined, [], errors]);
    const kept = TRAFFIC.filter(({ frame }) => keeps(frame));
    t.true(kept.length > 50);
    t.deepEqual(
      result.logged.map((each) => [
        formatFrame(each.frame),
        Math.round(each.time * 1e5),
        each.channel,
        each.direction,
      ]),
      kept.map(({ frame, time, bus, isTx }) => [
        formatFrame(keeps(frame)),
        (time - kept[0].time) / 10,
        channel(bus),
        hasDirection ? ['rx', 'tx'][+isTx] : undefined,
      ]),
    );
  });
}

test('no format that python-can writes is left out above', (t) => {
  t.deepEqual(Object.keys(FORMATS).sort(), python.writers);
});

test('the formats that python-can cannot gzip are read gzipped too', async (t) => {
  for (const path of ['random.blf', 'random.db', 'random.mf4'].map(inScratch)) {
    t.deepEqual(await readFile(save(gzipSync(readFileSync(path)))), await readFile(path));
  }
});

test('python-can finds the same frames in the other layouts of MF4', (t) => {
  const expected = TRAFFIC.map((sent) => {
    const { timestamp: _, ...message } = messageOf(sent, 0);
    return { ...message, channel: sent.bus };
  });
  for (const messages of python.read.slice(1)) t.like(messages, expected);
});

test('a database may have been edited, and its tables are channels', async (t) => {
  const { frames } = await readFile(inScratch('random.db'));
  const edited = await read(readFileSync(inScratch('edited.db')), { skipInvalid: true });
  t.deepEqual(edited.frames, [frames[0], frames[2]]);
  t.deepEqual(edited.invalid, ['log: row 2: the column "ts" holds no number']);
  t.regex(edited.warnings.join(), /"-wal" file are not read/);
  const second = await readFile(inScratch('two.db'), { channel: 'second run' });
  t.deepEqual(second.frames, frames.slice(0, 2));
  t.regex((await readFile(inScratch('other.db'))).failure.message, /no table has python-can's/);
});

test('a database that is cut off gives the rows before, and one with a loop is refused', async (t) => {
  const bytes = readFileSync(inScratch('random.db'));
  const { frames } = await read(bytes);
  const cut = await read(bytes.subarray(0, -100));
  t.deepEqual([cut.failure, cut.frames], [undefined, frames.slice(0, cut.frames.length)]);
  t.regex(cut.warnings.join(), /^log: row \d{3}: the file is cut off/);
  const lastChildOfPage2 = 4096 + 8;
  bytes.writeUInt32BE(2, lastChildOfPage2);
  t.regex((await read(bytes)).failure.message, /page \d+ of the database is damaged/);
});

for (const file of ['few.db', 'random.mf4']) {
  test(`python-can's ${file}, damaged, gives frames or a clear error`, async (t) => {
    const files = overwritten(readFileSync(inScratch(file)));
    const property = fc.asyncProperty(files, async (bytes) =>
      isFramesOrClearError(await read(bytes, { skipInvalid: true })),
    );
    await t.notThrowsAsync(fc.assert(property, DAMAGE_RUNS));
  });
}

test('python-can reads our log', (t) => {
  const [readByPython] = python.read;
  t.deepEqual(
    readByPython.slice(0, TRAFFIC.length),
    TRAFFIC.map((sent) => messageOf(sent, 1)),
  );
  t.like(readByPython.slice(TRAFFIC.length), [
    { dlc: 8, data: [1, 2, 3, 4, 5, 6, 7, 8] },
    ...KINDS.map(() => ({ is_error_frame: true })),
  ]);
});

test('we read our log, with the kinds of its errors', async (t) => {
  const { logged, errors } = await readFile(ours);
  t.deepEqual(
    logged.slice(0, -1).map(({ frame, time }) => [frame, time]),
    TRAFFIC.map(({ frame, time }) => [frame, time / 1e6]),
  );
  t.deepEqual(
    errors.map(({ error, time }) => [error, time]),
    KINDS.map((kind) => [`${kind} error`, 21]),
  );
});

const CAN_UTILS = [
  ['log2asc', ['can0', 'can1'], whole],
  ['log2asc', ['-4', '-n', 'can0', 'can1'], whole],
  ['log2long', [], (frame) => ({ ...frame, brs: false, esi: false })],
];

for (const [program, args, keeps] of CAN_UTILS) {
  test(`${[program, ...args].join(' ')} reads our log, and we read what it makes of it`, async (t) => {
    const { logged, errors, failure } = await read(
      execFileSync(program, args, { input: readFileSync(ours) }),
    );
    t.deepEqual([failure, errors.length], [undefined, KINDS.length]);
    t.deepEqual(
      logged.slice(0, -1).map(({ frame, time }) => [frame, time]),
      TRAFFIC.map(({ frame, time }) => [keeps(frame), time / 1e6]),
    );
  });
}
