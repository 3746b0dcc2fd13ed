import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { formatFrame, parseFrame } from '../../../model/can/index.js';
import { PYTHON_CAN } from '../../../scripts/python-can.js';
import { candumpErrorLine, candumpLine } from './index.js';
import { read, readFile, scratch } from './testing/reading.js';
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
  csv: {
    keeps: (frame) => ({
      ...frame,
      format: frame.data.length > 8 ? 'fd' : 'classic',
      brs: false,
      esi: false,
    }),
    channel: () => undefined,
    hasDirection: false,
  },
};
const FILES = {
  ...Object.fromEntries(
    Object.entries(FORMATS).map(([suffix, format]) => [`random.${suffix}`, format]),
  ),
  ...Object.fromEntries(
    ['log', 'txt', 'asc', 'trc', 'csv'].map((suffix) => [`random.${suffix}.gz`, FORMATS[suffix]]),
  ),
  'small.blf': FORMATS.blf,
  '1_0.trc': { ...FORMATS.trc, channel: () => '1', hasDirection: false },
};

const ours = join(scratch, 'ours.log');
let readByPython: unknown[];

test.before(() => {
  const lines = [
    ...TRAFFIC.map(({ time, bus, frame }) => candumpLine(time * 1e6, `can${bus - 1}`, frame)),
    candumpLine(20e12, 'can0', parseFrame('123#0102030405060708_C')),
    ...KINDS.map((kind) => candumpErrorLine(21e12, 'can0', kind)),
  ];
  writeFileSync(ours, `${lines.join('\n')}\n`);
  const start = 1_700_000_000;
  const job = {
    messages: [
      ...TRAFFIC.map((sent) => ({ ...messageOf(sent, start), is_rx: !sent.isTx })),
      { timestamp: start + 20, is_error_frame: true },
    ],
    write: [...Object.keys(FILES), 'random.db'].map((file) => join(scratch, file)),
    read: [ours],
  };
  const script = fileURLToPath(new URL('testing/python_can_logs.py', import.meta.url));
  const options = { input: JSON.stringify(job), encoding: 'utf8' } as const;
  [readByPython] = JSON.parse(execFileSync(PYTHON_CAN.program('python'), [script], options));
});

for (const [file, { keeps, channel, errors = 1, hasDirection = true }] of Object.entries(FILES)) {
  test(`python-can's ${file} reads back the same`, async (t) => {
    const result = await readFile(join(scratch, file));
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

test("python-can's database is named as unsupported", async (t) => {
  t.regex((await readFile(join(scratch, 'random.db'))).failure.message, /is an SQLite database/);
});

test('python-can reads our log', (t) => {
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
