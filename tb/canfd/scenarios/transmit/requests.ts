import { type Frame, makeFrame } from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { REG } from '../../../../model/canfd/registers.js';
import { formatBits, idWord } from '../../../../model/canfd/words.js';
import { bufferMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { watchGaps } from '../rig/provoke.js';
import { Rig, type RigOptions, SHORT_BITS, times } from '../rig/rig.js';
import { enableServedFlags, loadAll, takeEvents, takeEventTypes } from './batch.js';

const UNUSED_BASE_ID_BITS = 0x7ffff;
const RESERVED_DLC_BITS = 0x0200ffff;

function inBusOrder(frames: readonly Frame[], buffers: readonly number[]): Frame[] {
  return frames
    .map((frame, index) => ({ frame, buffer: buffers[index] }))
    .toSorted((a, b) => idWord(a.frame) - idWord(b.frame) || a.buffer - b.buffer)
    .map(({ frame }) => frame);
}

/** Requests as many of the frames at once as there are buffers, until all are sent. */
async function expectBusOrder(
  rig: Rig,
  what: string,
  all: Frame[],
  amend?: (frame: Frame, buffer: number) => Promise<void>,
): Promise<void> {
  const waiting = rig.random.shuffle(all);
  while (waiting.length > 0) {
    const frames = waiting.splice(0, rig.bench.parameters.NUM_OF_TX_BUF);
    const buffers = await loadAll(rig, frames);
    for (const [index, frame] of frames.entries()) await amend?.(frame, buffers[index]);
    await rig.driver.request(...buffers);
    await rig.checkAtEnd(what, { heard: inBusOrder(frames, buffers), TRR: 0 });
  }
}

const everyBuffer: Scenario = {
  name: 'tx-every-buffer',
  claim: 'Each TX buffer sends all its 64 bytes, and holds its own bit of TRR until then',
  async run(context) {
    const rig = await Rig.start(context);
    const frames = rig.buffers().map(() => {
      return makeFrame({ ...rig.frame({ brs: true }), dlc: 15, data: context.random.bytes(64) });
    });
    for (const [index, buffer] of (await loadAll(rig, frames)).entries()) {
      await rig.driver.request(buffer);
      await rig.check(`buffer ${buffer} requested`, { TRR: bufferMask(buffer) });
      await rig.checkAtEnd(`buffer ${buffer}`, { heard: [frames[index]], TRR: 0, flags: ['TXOK'] });
    }
    await rig.check('its own frames', { stored: [] });
  },
};

const priority: Scenario = {
  name: 'tx-priority',
  claim:
    'Pending buffers go out in the order of arbitration, equal ones by index, ' +
    'whatever their unused bits hold',
  async run(context) {
    const { random } = context;
    const rig = await Rig.start(context);
    const base = random.int(0, 0x7ff);
    const extended = base * 2 ** 18 + random.int(0, 2 ** 18 - 1);
    const numbered = (index: number) => makeFrame({ id: base, data: [index] });

    await expectBusOrder(
      rig,
      'random IDs',
      times(32, () => rig.frame({ maxLength: 1 })),
    );
    await expectBusOrder(rig, 'IDs one bit apart', [
      ...times(29, (bit) => makeFrame({ id: extended ^ (1 << bit), extended: true })),
      makeFrame({ id: extended, extended: true }),
    ]);
    await expectBusOrder(rig, 'data and remote, base and extended frames of one base ID', [
      ...[false, true].flatMap((remote) => [
        makeFrame({ id: base, remote }),
        makeFrame({ id: base * 2 ** 18, extended: true, remote }),
        makeFrame({ id: extended, extended: true, remote }),
      ]),
      makeFrame({ id: base, format: 'fd' }),
    ]);
    await expectBusOrder(rig, 'equal IDs', times(32, numbered));
    await expectBusOrder(rig, 'junk in unused bits', times(16, numbered), async (frame, buffer) => {
      const write = (word: number, value: number, unused: number) =>
        rig.driver.host.write32(
          addressOf(AREA.TX_BUFFER, buffer, word),
          (value | (random.uint32() & unused)) >>> 0,
        );
      await write(0, idWord(frame), UNUSED_BASE_ID_BITS);
      // A classic frame ignores BRS.
      await write(1, formatBits({ ...frame, brs: true }), RESERVED_DLC_BITS);
    });
  },
};

const priorityOfEachBit: Scenario = {
  name: 'tx-priority-each-bit',
  claim:
    'Each bit of the ID word decides between two buffers, whichever of them holds it, and a tie goes to the lower',
  async run(context) {
    const { random } = context;
    const rig = await Rig.start(context);
    const id = random.int(0, 2 ** 29 - 1);
    const base = id >> 18;
    const extended = (id: number, remote = false) => makeFrame({ id, extended: true, remote });
    const pairs = [
      ...times(29, (bit) => [extended(id & ~(1 << bit)), extended(id | (1 << bit))]),
      [extended(id), extended(id, true)],
      [makeFrame({ id: base }), makeFrame({ id: base, remote: true })],
      [makeFrame({ id: base, remote: true }), extended(base << 18)],
    ];
    for (const pair of pairs) {
      // A comparison that ignores a bit of one side goes wrong in just one of these four.
      for (const [first, second] of pair.flatMap((a) => pair.map((b) => [a, b]))) {
        const frames = [first, makeFrame({ ...second, dlc: 1, data: second.remote ? [] : [0] })];
        const buffers = rig.buffers(2).toSorted((a, b) => a - b);
        for (const [index, frame] of frames.entries()) await rig.driver.load(buffers[index], frame);
        await rig.driver.request(...buffers);
        await rig.checkAtEnd(`buffers ${buffers.join(' and ')}`, {
          heard: inBusOrder(frames, buffers),
        });
      }
    }
  },
};

const overtaking: Scenario = {
  name: 'tx-overtaking',
  claim: 'An urgent request waits for the attempt on the bus, but overtakes its retry',
  async run(context) {
    const rig = await Rig.start(context);
    const withId = (id: number) => rig.frame({ id, extended: false, brs: false, dlc: 8 });
    for (const ending of ['success', 'lost arbitration', 'an error']) {
      const [urgent, rival, first, last] = [0x100, 0x200, 0x300, 0x400].map(withId);
      const buffers = await loadAll(rig, [urgent, first, last]);
      if (ending === 'an error') rig.inject({ at: { field: 'crc-delimiter' } });
      await Promise.all([rig.driver.request(buffers[1], buffers[2]), rig.dominantEdge()]);
      if (ending === 'lost arbitration') void rig.partner.send(rival);
      await rig.driver.request(buffers[0]);
      const heard = ending === 'success' ? [first, urgent, last] : [urgent, first, last];
      await rig.checkAtEnd(`an urgent request during an attempt that ends in ${ending}`, { heard });
    }
  },
};

const inConfiguration: Scenario = {
  name: 'tx-in-configuration-mode',
  claim: 'Requests made in Configuration mode wait, and compete once the core has joined the bus',
  async run(context) {
    const rig = await Rig.start(context);
    const frames = times(6, () => rig.frame());
    await rig.driver.stop();
    const buffers = await loadAll(rig, frames);
    for (const buffer of [...buffers, buffers[0]]) await rig.driver.request(buffer);
    await rig.driver.request();
    await rig.checkAtEnd('while CEN is 0', {
      TRR: bufferMask(...buffers),
      SR: STATUS.configuration,
      pulses: [],
    });
    await rig.enable();
    await rig.checkAtEnd('after the start', { heard: inBusOrder(frames, buffers), TRR: 0 });
  },
};

function backToBack(name: string, clocks: string, options: RigOptions): Scenario {
  return {
    name: `tx-back-to-back-${name}`,
    claim: `Pending frames, the shortest and the longest, follow without a gap with ${clocks}`,
    async run(context) {
      const rig = await Rig.start(context, options);
      const frames = rig
        .buffers()
        .slice(0, 16)
        .map((_, index) => rig.frame({ extended: false, brs: true, dlc: index < 2 ? 15 : 0 }));
      const buffers = rig.buffers(frames.length);
      for (const [index, buffer] of buffers.entries()) {
        await rig.driver.load(buffer, frames[index], { marker: buffer });
      }
      const gaps = watchGaps(rig);
      await rig.driver.request(...buffers);
      // Polling keeps the host port busy all the while.
      await rig.driver.served();
      await rig.check('the frames', { heard: inBusOrder(frames, buffers) });
      context.expect('the idle bits between them', gaps, Array(frames.length - 1).fill(0));
      context.expect('their events', (await takeEvents(rig)).length, frames.length);
    },
  };
}

const servedFlags: Scenario = {
  name: 'tx-served-flags',
  claim: 'TXRRS and TXCRS set only for a buffer whose own bit of IETRS or IETCS is 1',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver } = rig;
    const enable = async (requests: number, cancels: number) => {
      await driver.writeWord(REG.IETRS, requests);
      await driver.writeWord(REG.IETCS, cancels);
    };
    for (const buffer of rig.buffers()) {
      const own = bufferMask(buffer);
      const isEnabled = context.random.chance(0.5);
      await enable(isEnabled ? own : ~own, ~0);
      await rig.send(rig.frame({ maxLength: 0 }), { buffer });
      await rig.check(`buffer ${buffer} sent`, {
        flags: isEnabled ? ['TXOK', 'TXRRS'] : ['TXOK'],
      });
    }
    await driver.stop();
    for (const buffer of rig.buffers()) {
      const own = bufferMask(buffer);
      for (const [requests, cancels, flag] of [
        [own, ~own, 'TXRRS'],
        [~own, own, 'TXCRS'],
      ] as const) {
        await enable(requests, cancels);
        await driver.request(buffer);
        await driver.cancel(buffer);
        await rig.crossing();
        await rig.check(`buffer ${buffer} cancelled`, { flags: [flag], TRR: 0 });
      }
    }
  },
};

const singleShot: Scenario = {
  name: 'tx-single-shot',
  claim: 'With DAR each request gets one attempt, and only a success gives TXOK and an event',
  async run(context) {
    const rig = await Rig.start(context, { mode: { DAR: 1 } });
    await enableServedFlags(rig);
    const withId = (id: number) => rig.frame({ id, extended: false });
    const [rival, own, next] = [0x100, 0x200, 0x300].map(withId);
    await rig.send(own, { marker: 1 });
    await rig.check('a success', { heard: [own], TRR: 0, flags: ['TXOK', 'TXRRS'], MSR: 0x10 });
    context.expect('its event type', await takeEventTypes(rig), [1]);

    await rig.contend(own, rival, { marker: 2 });
    await rig.checkAtEnd('lost arbitration', {
      heard: [],
      TRR: 0,
      flags: ['ARBLST', 'RXOK', 'TXRRS'],
    });

    for (const at of [{ field: 'dlc' }, { field: 'eof', index: 5 }] as const) {
      rig.inject({ at });
      await rig.send(own, { marker: 3 });
      await rig.check(`an error in ${at.field}`, { heard: [], TRR: 0, flags: ['ERROR', 'TXRRS'] });
    }
    context.expect('the events of failed attempts', await takeEventTypes(rig), []);

    rig.inject({ at: { field: 'crc' } });
    await rig.driver.request(...(await loadAll(rig, [own, next])));
    await rig.checkAtEnd('the frame behind a failed one', { heard: [next], TRR: 0 });
  },
};

const noRateSwitch: Scenario = {
  name: 'tx-rate-switch-disabled',
  claim: 'BRSD sends FD frames at the nominal rate, and leaves their events and reception alone',
  async run(context) {
    const timing = { ...SHORT_BITS, tdcOffset: 2 };
    const rig = await Rig.start(context, { timing, mode: { BRSD: 1 } });
    for (const extended of [false, true]) {
      const frame = rig.frame({ brs: true, extended, maxLength: 24 });
      await rig.send(frame, { marker: 0 });
      await rig.deliver(frame);
      await rig.check('a frame with BRS, both ways', {
        heard: [{ ...frame, brs: false }],
        stored: [frame],
        TDCV: 0,
        MSR: 0x08,
      });
      context.expect('BRS in its event', (await rig.driver.takeEvent())?.BRS, 1);
    }
  },
};

export const REQUEST_SCENARIOS = [
  everyBuffer,
  priority,
  priorityOfEachBit,
  overtaking,
  inConfiguration,
  backToBack('equal-clocks', 'equal clocks', { hostClockHz: 10e6 }),
  backToBack('slow-host', 'a host clock of 8 MHz and a can_clk of 80 MHz', {
    hostClockHz: 8e6,
    canClockHz: 80e6,
    timing: {
      nominal: { prescaler: 1, tseg1: 63, tseg2: 16, sjw: 16 },
      data: { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 },
      tdcOffset: 8,
    },
  }),
  backToBack('fast-host', 'a host clock of 200 MHz and a can_clk of 8 MHz', {
    hostClockHz: 200e6,
    canClockHz: 8e6,
    timing: { ...SHORT_BITS, nominal: { prescaler: 1, tseg1: 5, tseg2: 2, sjw: 2 } },
  }),
  servedFlags,
  singleShot,
  noRateSwitch,
];
