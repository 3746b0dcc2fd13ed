import test from 'ava';
import { formatFrame, parseFrame } from '../../../model/can/index.js';
import { DEFAULT_PARAMETERS } from '../../../model/canfd/parameters.js';
import { randomFrame } from '../../agents/can/index.js';
import { ms, Random, us } from '../../sim/index.js';
import { between, synthesize } from '../../traffic/captures/testing/synthesize.js';
import { measureRates } from '../../traffic/index.js';
import { compileCore } from '../core-build.js';
import { clockForExactBus, clockForMeasured, clockForRates } from '../fixed-rates.js';
import { runScenario } from '../run-scenario.js';
import { replayScenario } from './scenario.js';

const design = await compileCore({ parameters: {} });
const RATES = { bitrate: 500e3, dataBitrate: 2e6, samplePoint: 0.8, dataSamplePoint: 0.8 };
const BIT = us(2);
const HOUR = 3600e12;
const SEED = Number(process.env.SEED ?? 1);

async function* streamed(items) {
  yield* items;
}

async function replay(recording, options) {
  const seen = { frames: [], errors: [], notes: [], starts: [] };
  const scenario = replayScenario(recording, {
    onFrame: (frame) => seen.frames.push(formatFrame(frame)),
    onError: (error) => seen.errors.push(error),
    onNote: (note) => seen.notes.push(note),
    log: { frame: (time) => seen.starts.push(time), error() {} },
    ...options,
  });
  const run = { parameters: DEFAULT_PARAMETERS, seed: 1 };
  const { error, simulatedTime } = await runScenario(design, scenario, run);
  if (error) throw error;
  return { ...seen, simulatedTime };
}

function playCapture(changes, options = {}) {
  return replay({ changes: streamed(changes) }, { ...clockForRates(RATES), ...options });
}

/** Each entry is a frame and its time in seconds. */
function playLog(entries, options = {}) {
  const frames = entries.map(([text, time]) => ({ frame: parseFrame(text), time }));
  return replay({ frames: streamed(frames) }, { ...clockForExactBus(RATES), ...options });
}

function randomFrames(random, count) {
  const short = () => {
    const frame = randomFrame(random);
    return frame.data.length <= 16 ? formatFrame(frame) : short();
  };
  return Array.from({ length: count }, short);
}

/** The time at which the last of these frames has had its ACK. */
const endOf = (items, options) => synthesize(items, options).at(-2).time;
const isWithin = (time, expected, bits) => Math.abs(time - expected) <= bits * BIT;

test('a capture that starts and ends anywhere gives its whole frames, and no error', async (t) => {
  const random = new Random(SEED);
  for (let round = 0; round < 20; round++) {
    const frames = randomFrames(random, 4);
    const options = { idleBits: random.pick([0, 20]) };
    const bus = synthesize(frames, options);
    const [from, to] = [
      random.int(bus[0].time + BIT, endOf(frames.slice(0, 1), options)),
      random.int(endOf(frames.slice(0, 3), options), endOf(frames, options) - 12 * BIT),
    ];
    const seen = await playCapture(between(bus, from, to));
    const what = `${frames} from ${from} to ${to}`;
    t.deepEqual([seen.frames, seen.errors], [frames.slice(1, 3), []], what);
  }
});

test('the parts of frames that are left out are named', async (t) => {
  const bus = synthesize(['123#1122', '456#33', '789#4455']);
  const { notes } = await playCapture(between(bus, 30 * BIT, bus.at(-1).time - 50 * BIT));
  t.regex(notes.join('\n'), /^The capture starts in mid-frame.*\nThe capture ends in mid-frame.*$/);
});

test('a capture that was triggered by an SOF keeps that frame', async (t) => {
  const frames = ['123#1122', '456#33'];
  t.like(await playCapture(synthesize(frames, { idleBits: 0 })), { frames, notes: [] });
});

test('a flawed capture is received at the rates that its edges give', async (t) => {
  const random = new Random(SEED);
  for (let round = 0; round < 10; round++) {
    const [bitrate, dataBitrate] = random.pick([
      [250e3, 1e6],
      [500e3, 4e6],
      [615e3, 3e6],
      [800e3, 2e6],
      [1e6, 5e6],
      [1e6, 8e6],
    ]);
    const options = {
      bitrate,
      dataBitrate,
      samplePoint: random.pick([0.7, 0.75, 0.8, 0.875]),
      dataSamplePoint: random.pick([0.6, 0.7, 0.8]),
      clockError: random.pick([-0.002, 0, 0.002]),
      sampleTime: 1e12 / dataBitrate / random.pick([10, 50]),
      asymmetry: (random.pick([0, 0.1]) * 1e12) / dataBitrate,
    };
    const frames = [...randomFrames(random, 3), '123##1AABB'];
    const bus = synthesize(frames, options);
    const seen = await playCapture(bus, clockForMeasured(await measureRates(bus)));
    t.deepEqual([seen.frames, seen.errors], [frames, []], JSON.stringify(options));
  }
});

test('an idle hour is not simulated, and an error after it has its recorded time', async (t) => {
  const bus = synthesize(['123#11', HOUR, '456#5555', '789#22'], { idleBits: 0 });
  const second = bus.findIndex(({ time }) => time > HOUR);
  const lastEdge = bus[second + 15].time;
  const seen = await playCapture(bus.toSpliced(second + 16, 8));
  t.deepEqual(seen.frames, ['123#11', '789#22']);
  t.like(seen.errors, [{ error: 'stuff' }]);
  t.true(isWithin(seen.errors[0].time, lastEdge + 6 * BIT, 1));
  t.true(seen.simulatedTime < ms(1));
});

test('a bus that is stuck dominant is named, and the core reads on after it', async (t) => {
  const bus = synthesize(['123#11', HOUR, '456#22']);
  const at = bus.findIndex(({ time }) => time > HOUR);
  const stuck = [
    { time: ms(1), level: 0 },
    { time: HOUR, level: 1 },
  ];
  const seen = await playCapture(bus.toSpliced(at, 0, ...stuck));
  t.deepEqual(seen.frames, ['123#11', '456#22']);
  t.regex(seen.notes.join(), /^At 1 ms: the bus is stuck dominant/);
  t.true(seen.simulatedTime < ms(2));
});

test('with keepIdle a pause is simulated whole', async (t) => {
  const bus = synthesize(['123#11', ms(3), '456#22']);
  t.true((await playCapture(bus, { keepIdle: true })).simulatedTime > ms(3));
  const log = [
    ['123#11', 0],
    ['456#22', 0.003],
  ];
  t.true((await playLog(log, { timed: true, keepIdle: true })).simulatedTime > ms(3));
  await t.throwsAsync(playCapture(synthesize(['123#', 3 * HOUR]), { keepIdle: true }), {
    message: /limit of two hours/,
  });
});

for (const transmit of [false, true]) {
  const role = transmit ? 'sent' : 'received';

  test(`a log is ${role} in its order and back to back`, async (t) => {
    // Later frames would win arbitration.
    const frames = ['7FF#00', '400#', '200##2', '000#R', ...randomFrames(new Random(SEED), 20)];
    const seen = await playLog(
      frames.map((frame, second) => [frame, second]),
      { transmit },
    );
    t.deepEqual([seen.frames, seen.errors], [frames, []]);
    t.is(/with ESI in place of the core/.test(seen.notes), transmit);
    const busy = synthesize(frames.slice(0, -1), { idleBits: 0 }).at(-1).time;
    // Each ACK comes a little late, and the sender synchronises to it.
    t.true(isWithin(seen.starts.at(-1) - seen.starts[0], busy, frames.length / 4));
  });

  test(`a log is ${role} at its recorded times, and an idle hour is not simulated`, async (t) => {
    const times = [0, 0.000_14, 0.001, 3600, 3600.5];
    const seen = await playLog(
      times.map((time) => ['123#11', time]),
      { transmit, timed: true },
    );
    t.deepEqual(
      seen.starts.map((start, at) => isWithin(start, times[at] * 1e12, transmit ? 4 : 1)),
      times.map(() => true),
    );
    t.deepEqual(seen.notes, []);
    t.true(seen.simulatedTime < ms(2));
  });
}

test('frames whose time has passed follow at once, and are counted', async (t) => {
  const log = [0, 0, 1, 0.5, 2].map((time, id) => [`00${id}#`, time]);
  const { frames, notes, starts } = await playLog(log, { timed: true });
  t.deepEqual(frames, ['000#', '001#', '002#', '003#', '004#']);
  t.regex(notes.join(), /^2 frames started late/);
  t.true(isWithin(starts[4], 2e12, 2));
});
