import test from 'ava';
import { encodeFrame, formatFrame, parseFrame } from '../../../model/can/index.js';
import { ns, us } from '../../sim/index.js';
import { CanMonitor, playWaveform, type SeenBit, type SeenError } from './index.js';
import { changesOf, LoggingPartner, onBus, RATES } from './testing/network.js';

test('a monitor on a signal gives each frame with its times, and each bit its position', (t) =>
  onBus(async ({ bus, dut, sim }) => {
    dut.dominant_i.value = 0;
    dut.rx_i.value = 1;
    await sim.settled();
    bus.connectPins({ tx: dut.tx_o, rx: dut.rx_i });
    const monitor = new CanMonitor(dut.heard_o, RATES);
    const bits: SeenBit[] = [];
    monitor.onBit((bit) => bits.push(bit));
    const frame = parseFrame('078#C3');
    const wire = encodeFrame(frame);
    const [seen] = await Promise.all([
      monitor.nextFrame(),
      playWaveform(
        bus,
        wire.map(({ level }, index) => ({ time: us(5 + index), level })),
      ),
    ]);
    t.deepEqual(seen, {
      frame,
      start: us(5),
      time: us(5 + wire.length - 2) + ns(800),
      acknowledged: false,
    });
    t.deepEqual(
      bits
        .filter(({ time }) => time > us(5))
        .map(({ position: { role: _, ...label }, level }) => ({ ...label, level })),
      wire.slice(0, -1),
    );
    t.like(bits.at(-1)?.next, { start: us(4 + wire.length), position: { field: 'eof', index: 6 } });
  }));

test('a monitor reports errors, and never drives the bus', (t) =>
  onBus(async ({ bus, sim }) => {
    const errors: SeenError[] = [];
    new CanMonitor(bus, { ...RATES, onError: (error) => errors.push(error) });
    const changes = changesOf(bus);
    await sim.timer(us(1));
    bus.force(0, us(6));
    await sim.timer(us(100));
    t.like(errors, [{ error: 'stuff', time: us(6.8), position: { field: 'id', index: 3 } }]);
    t.deepEqual([errors.length, changes.length], [1, 2]);
  }));

test('a monitor that starts in mid-frame joins with the next frame', (t) =>
  onBus(async ({ bus, sim }) => {
    const partner = new LoggingPartner(bus);
    new LoggingPartner(bus);
    const sent = Promise.all([partner.send('001##1FFFF0000'), partner.send('002#')]);
    await sim.timer(us(25));
    const monitor = new CanMonitor(bus, RATES);
    const seen = await monitor.nextFrame();
    await sent;
    t.deepEqual([formatFrame(seen.frame), seen.acknowledged, monitor.errors], ['002#', true, 0]);
  }));
