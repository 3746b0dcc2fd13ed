import { REG } from '../../../../model/canfd/registers.js';
import { bufferMask } from '../../driver.js';
import type { Scenario } from '../../scenario.js';
import { STATUS } from '../rig/observed.js';
import { enterException, playRecessiveRes, STUFF_ERROR } from '../rig/provoke.js';
import { Rig } from '../rig/rig.js';
import { enableServedFlags } from '../transmit/batch.js';

const integration: Scenario = {
  name: 'mode-bus-integration',
  claim:
    'The core leaves Configuration mode after eleven recessive bits, not ten, nor on a stuck bus',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    const frame = rig.frame();
    await driver.stop();
    const stuck = bench.bus.force(0);
    const buffer = await rig.request(frame);
    await driver.write(REG.SRR, { CEN: 1 });
    await bench.bits(300);
    await rig.check('a bus stuck dominant', {
      SR: STATUS.configuration,
      TRR: bufferMask(buffer),
      REC: 0,
      flags: [],
      pulses: [],
    });
    rig.partner.stop();
    stuck.release();
    await rig.replacePartner();
    await rig.checkAtEnd('the bus released', { SR: STATUS.normal, heard: [frame] });

    rig.partner.stop();
    for (const recessive of [10, 11]) {
      await driver.stop();
      await driver.write(REG.SRR, { CEN: 1 });
      await rig.play('0 1111111111 0 1111111111 000');
      await Promise.all([
        rig.play('000', '1'.repeat(recessive), frame),
        rig.check('runs of ten recessive bits', { SR: STATUS.configuration }),
      ]);
      await rig.checkAtEnd(`a frame after ${recessive} recessive bits`, {
        stored: recessive === 11 ? [frame] : [],
        errors: [],
        SR: STATUS.normal,
      });
    }
  },
};

const busy: Scenario = {
  name: 'mode-busy-and-idle',
  claim: 'SR shows the bus busy in frames of either role and in error frames, and idle otherwise',
  async run(context) {
    const rig = await Rig.start(context);
    for (const [what, start] of [
      ["the core's frame", () => rig.begin(rig.frame())],
      ["another's frame", () => void rig.partner.send(rig.frame())],
      ['an error frame', () => rig.play(STUFF_ERROR)],
    ] as const) {
      await start();
      await rig.bench.bits(8);
      await rig.check(`in ${what}`, { SR: STATUS.busy });
      await rig.checkAtEnd(`after ${what}`, { SR: STATUS.normal });
    }
  },
};

const loopback: Scenario = {
  name: 'mode-loopback',
  claim: 'In Loopback mode the core stores its own frames, and neither drives nor hears the bus',
  async run(context) {
    const rig = await Rig.start(context);
    const { bench, driver } = rig;
    await driver.stop();
    const stuck = bench.bus.force(0);
    await bench.start({ mode: { LBACK: 1 } });
    await rig.check('a start on a stuck bus', { SR: STATUS.loopback, MSR: 0x02 });
    stuck.release();
    for (let count = 0; count < 12; count++) {
      const frame = rig.frame({ maxLength: 64 });
      const noise = rig.play(rig.frame());
      await driver.send(frame, { marker: count });
      // The copy must be there as soon as the request is served.
      const copy = await driver.receive();
      const event = await driver.takeEvent();
      context.expect('the data of the copy', copy?.frame.data, frame.data);
      context.expect("the copy's timestamp, by the event's", copy?.timestamp, event?.TIMESTAMP);
      await noise;
      await bench.settle();
      await rig.check('a looped frame', { flags: ['TXOK', 'RXOK'], stored: [], pulses: [] });
    }
    await rig.check('after all frames', { SR: STATUS.loopback, errors: [], TEC: 0, REC: 0 });
    await rig.restart();
    await rig.exchange('Normal mode after Loopback');
  },
};

const snoop: Scenario = {
  name: 'mode-snoop',
  claim: 'In Snoop mode the core stores frames and flags errors, but counts and sends nothing',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver } = rig;
    await enableServedFlags(rig);
    await driver.stop();
    await rig.request(rig.frame());
    await driver.write(REG.MSR, { SNOOP: 1 });
    await rig.check('a request from before MSR.SNOOP', { TRR: 0, flags: [] });
    await rig.join({ mode: { SNOOP: 1 } });
    await driver.request(...rig.buffers());
    await driver.cancel(...rig.buffers());
    await rig.check('requests and cancels', { TRR: 0, TCR: 0, SR: STATUS.snoop, MSR: 0x04 });

    for (const isAcknowledged of [true, false]) {
      if (!isAcknowledged) rig.partner.stop();
      const frames = [rig.frame({ format: 'classic' }), rig.frame({ brs: true, dlc: 15 })];
      await rig.play(frames[0], '111', frames[1], '0');
      await rig.checkAtEnd('two frames and an overload', { stored: frames, flags: ['RXOK'] });
    }
    await rig.play(STUFF_ERROR, '0'.repeat(150));
    await rig.checkAtEnd('an error, and a bus held dominant', {
      errors: ['STER'],
      flags: ['ERROR'],
      REC: 0,
      SR: STATUS.snoop,
      pulses: [],
    });
    const hold = await enterException(rig);
    hold.release();
    await rig.checkAtEnd('after a protocol exception', { flags: ['PEE'], SR: STATUS.snoop });
    await rig.restart({ mode: {} });
    await rig.exchange('Normal mode after Snoop');
  },
};

const severalBits: Scenario = {
  name: 'mode-several-bits',
  claim: 'Of several mode bits, LBACK wins over SLEEP and SLEEP over SNOOP, and all are stored',
  async run(context) {
    const rig = await Rig.start(context);
    const { driver } = rig;
    for (const [mode, MSR, SR] of [
      [{ LBACK: 1, SLEEP: 1 }, 0x03, STATUS.loopback],
      [{ LBACK: 1, SNOOP: 1 }, 0x06, STATUS.loopback],
      [{ LBACK: 1, SLEEP: 1, SNOOP: 1 }, 0x07, STATUS.loopback],
      [{ SLEEP: 1, SNOOP: 1 }, 0x05, STATUS.sleep],
    ] as const) {
      const frame = rig.frame();
      await rig.restart({ mode });
      await driver.served(await rig.request(frame));
      await rig.bench.settle();
      const stored = 'SNOOP' in mode ? [] : [frame];
      await rig.check(`a request with ${Object.keys(mode)}`, { MSR, SR, stored, pulses: [] });
    }
    const frame = rig.frame();
    await rig.play(frame);
    await rig.checkAtEnd('a wake-up with SNOOP', { SR: STATUS.snoop, stored: [frame], pulses: [] });
    await rig.observe('flags');
    await driver.write(REG.MSR, { SLEEP: 1 });
    await rig.checkAtEnd('SLEEP in Snoop mode', { SR: STATUS.snoop, MSR: 0x05, flags: [] });
  },
};

const exception: Scenario = {
  name: 'mode-protocol-exception',
  claim:
    'A recessive res bit silences the core for eleven recessive bits, with no error and no ' +
    'request lost; with DPEE it is a form error',
  async run(context) {
    const rig = await Rig.start(context);
    const frame = rig.frame();
    await rig.play(STUFF_ERROR);
    await rig.checkAtEnd('an earlier error', { REC: 1, flags: ['ERROR'], pulses: [6] });
    const hold = await enterException(rig);
    const buffer = await rig.request(frame);
    await rig.bench.bits(40);
    await rig.check('in the exception', {
      SR: STATUS.exception,
      flags: ['PEE'],
      errors: ['STER'],
      REC: 1,
      TRR: bufferMask(buffer),
      pulses: [],
    });
    hold.release();
    await rig.checkAtEnd('after it', { SR: STATUS.normal, heard: [frame], stored: [], REC: 1 });

    rig.partner.stop();
    const fastBits = Array.from({ length: 120 }, (_, index) =>
      index % 2 ? ({ level: 1, cycles: 4 } as const) : ({ level: 0, cycles: 1 } as const),
    );
    for (const recessive of [10, 11]) {
      // These pulses never reach a sample point, but each edge restarts the count.
      await playRecessiveRes(rig);
      await rig.play(fastBits, '0', '1'.repeat(recessive), frame);
      const stored = recessive === 11 ? [frame] : [];
      await rig.checkAtEnd(`a frame ${recessive} bits after unknown traffic`, {
        stored,
        errors: [],
      });
    }

    await rig.restart({ mode: { DPEE: 1 } });
    rig.partner.stop();
    await playRecessiveRes(rig);
    await rig.checkAtEnd('with DPEE', {
      MSR: 0x20,
      errors: ['FMER'],
      flags: ['ERROR'],
      REC: 1,
      pulses: [6],
    });
  },
};

export const OPERATING_MODE_SCENARIOS = [
  integration,
  busy,
  loopback,
  snoop,
  severalBits,
  exception,
];
