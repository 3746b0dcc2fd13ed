import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { formatFrame, oscillatorTolerance, parseFrame } from '../../../model/can/index.js';
import { ns, us } from '../../sim/index.js';
import { CanMonitor, randomFrame } from './index.js';
import { changesOf, LoggingPartner, onBus, RATES } from './testing/network.js';

test('five contending partners with delays and clock errors exchange every frame in order', (t) =>
  onBus(async ({ bus, sim: { random } }) => {
    const tolerance = oscillatorTolerance(RATES.timing, 20);
    const partners = [-1, 1, 0, 0.5, -0.3].map(
      (share, index) =>
        new LoggingPartner(bus, {
          clockError: share * tolerance,
          phase: random.int(0, ns(25)),
          txDelay: ns(20 * index),
          rxDelay: ns(30 * index),
          asymmetry: ns(5 * index),
        }),
    );
    const monitor = new CanMonitor(bus, RATES);
    const seen: string[] = [];
    monitor.onFrame(({ frame }) => seen.push(formatFrame(frame)));

    const queues = partners.map((_, index) =>
      Array.from({ length: 40 }, () => {
        const frame = randomFrame(random, { reservedBits: true });
        // The lowest bits of the base ID name the sender, so that no two frames tie.
        const shift = frame.extended ? 18 : 0;
        return { ...frame, id: (frame.id & ~(7 << shift)) | (index << shift) };
      }),
    );
    const outcomes = await Promise.all(
      partners.flatMap((partner, index) => queues[index].map((frame) => partner.send(frame))),
    );

    t.true(outcomes.every(({ result }) => result === 'sent'));
    t.true(outcomes.some(({ attempts }) => attempts > 1));
    for (const [index, partner] of partners.entries()) {
      const own = queues[index].map(formatFrame);
      const isOwn = (text: string) => own.includes(text);
      t.deepEqual(seen.filter(isOwn), own);
      t.deepEqual(
        partner.received,
        seen.filter((text) => !isOwn(text)),
      );
      t.deepEqual(partner.found, []);
    }
    t.like(monitor, { frames: 200, errors: 0, overloads: 0 });
  }));

test('a partner has the core’s pin latencies', (t) =>
  onBus(async ({ bus, sim }) => {
    const partner = new LoggingPartner(bus, { phase: ns(25) });
    new LoggingPartner(bus);
    const changes = changesOf(bus);
    await partner.send('555##1');
    t.is(changes[0][0], ns(25) + us(11) + ns(12.5), 'SOF comes in the middle of cycle 440');
    t.is(partner.status.tdcv, 2 + 6);
    await partner.idle();
    await sim.timer(us(100));
    t.is(changes.at(-1)?.[1], 1);
  }));

test('without retransmission a frame ends with its first attempt', (t) =>
  onBus(async ({ bus }) => {
    const partner = new LoggingPartner(bus, { retransmit: false });
    const other = new LoggingPartner(bus);
    const [lost, next] = await Promise.all([
      partner.send('200#'),
      partner.nextFrame(),
      other.send('100#AA'),
    ]);
    t.like(lost, { result: 'arbitration-lost', attempts: 1 });
    t.is(formatFrame(next), '100#AA');

    other.acknowledge = false;
    t.like(await partner.send('200#'), { result: 'error', attempts: 1 });
    t.deepEqual(partner.found, ['ack in ack 0']);
  }));

test('alone, a partner ends at TEC 128 and keeps trying until another starts', (t) =>
  onBus(async ({ bus, sim }) => {
    const partner = new LoggingPartner(bus);
    const other = new LoggingPartner(bus);
    other.stop();
    const sent = partner.send('123#11');
    await sim.timer(us(3000));
    t.like(partner.status, { tec: 128, errorState: 'passive' });
    await t.throwsAsync(sim.withTimeout(sent, us(1)));
    other.start();
    t.like(await sent, { result: 'sent' });
    t.deepEqual(other.received, ['123#11']);
  }));

test('a partner stopped in mid-frame frees the bus, and sends the frame after a restart', (t) =>
  onBus(async ({ bus, sim }) => {
    const [partner, other] = [new LoggingPartner(bus), new LoggingPartner(bus)];
    const sent = partner.send('000#00');
    await sim.timer(us(14));
    t.is(bus.level, 0);
    partner.stop();
    t.is(bus.level, 1);
    await other.idle();
    partner.start();
    t.like(await sent, { result: 'sent', attempts: 2 });
    t.deepEqual(other.received, ['000#00']);
  }));

test('cancelling drops the frames that wait, and lets the one on the bus finish', (t) =>
  onBus(async ({ bus, sim }) => {
    const [partner, other] = [new LoggingPartner(bus), new LoggingPartner(bus)];
    const early = partner.send('001#');
    partner.cancel();
    const sends = [early, partner.send('002#'), partner.send('003#')];
    await sim.timer(us(20));
    partner.cancel();
    const results = (await Promise.all(sends)).map(({ result }) => result);
    await sim.timer(us(200));
    t.deepEqual(results, ['cancelled', 'sent', 'cancelled']);
    t.deepEqual(other.received, ['002#']);
  }));

for (const autoRecovery of [true, false]) {
  test(`a partner recovers from bus-off ${autoRecovery ? 'by itself' : 'on request'}`, (t) =>
    onBus(async ({ bus, sim }) => {
      const partner = new LoggingPartner(bus, { autoRecovery });
      new LoggingPartner(bus);
      for (let round = 0; round < 2; round++) {
        const deaf = partner.tap.force(1);
        const sent = partner.send('123#');
        await sim.timer(us(1000));
        deaf.release();
        t.is(partner.status.activity, autoRecovery ? 'recovering' : 'bus-off');
        partner.recover();
        t.like(await sent, { result: 'sent' });
        t.is(partner.status.tec, 0);
      }
    }));
}

test('a partner sends all frames of a source that does real I/O', (t) =>
  onBus(async ({ bus }) => {
    const [partner, other] = [new LoggingPartner(bus), new LoggingPartner(bus)];
    async function* source() {
      yield '7FF#01';
      await setTimeout(5);
      yield { frame: parseFrame('001#02'), time: 0 };
    }
    t.is(await partner.sendAll(source()), 2);
    t.deepEqual(other.received, ['7FF#01', '001#02']);
  }));
