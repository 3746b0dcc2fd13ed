import test from 'ava';
import type { Level } from '../../../model/can/index.js';
import { type BusTap, playWaveform } from './index.js';
import { changesOf, onBus } from './testing/network.js';

const pulses = (tap: BusTap, ...times: number[]) =>
  playWaveform(
    tap,
    times.map((time, index) => ({ time, level: (index % 2) as Level })),
  );

test('the bus is the AND of its taps, each after its own delay', (t) =>
  onBus(async ({ bus, sim }) => {
    const changes = changesOf(bus);
    const heard: number[] = [];
    bus.attach({ rxDelay: 1000, onLevel: () => heard.push(sim.now) });
    await Promise.all([
      pulses(bus.attach(), 100, 300),
      pulses(bus.attach({ txDelay: 200 }), 0, 200, 250, 251),
    ]);
    await sim.timer(2000);
    t.deepEqual(changes.flat(), [100, 0, 400, 1, 450, 0, 451, 1]);
    t.deepEqual(heard, [1100, 1400, 1450, 1451]);
  }));

test('asymmetry delays the recessive edge, and swallows a shorter recessive pulse', (t) =>
  onBus(async ({ bus, sim }) => {
    const changes = changesOf(bus);
    await pulses(bus.attach({ txDelay: 10, asymmetry: 30 }), 0, 100, 130, 200, 231, 300);
    await sim.timer(100);
    t.deepEqual(changes.flat(), [10, 0, 240, 1, 241, 0, 340, 1]);
    t.throws(() => bus.attach({ asymmetry: -1 }), { message: /txDelay plus asymmetry/ });
  }));

test('overrides stack, and end after their time or on release', (t) =>
  onBus(async ({ bus, sim }) => {
    const changes = changesOf(bus);
    const stuck = bus.force(0);
    await sim.timer(10);
    bus.force(1, 10);
    await sim.timer(20);
    bus.force('invert', 20);
    await sim.timer(10);
    stuck.release();
    await sim.timer(100);
    t.deepEqual(changes.flat(), [0, 0, 10, 1, 20, 0, 30, 1, 40, 0, 50, 1]);
  }));

test('an override on a tap changes only what that tap hears', (t) =>
  onBus(async ({ bus, sim }) => {
    const changes = changesOf(bus);
    const heard: number[] = [];
    bus.attach({ rxDelay: 5, onLevel: (level) => heard.push(sim.now, level) }).force(0, 10);
    await sim.timer(100);
    t.deepEqual(heard, [5, 0, 15, 1]);
    t.deepEqual(changes, []);
  }));

test('every listener hears changes in order, even if one of them drives in reply', (t) =>
  onBus(async ({ bus }) => {
    const tap = bus.attach();
    bus.onChange(() => tap.drive(1));
    const changes = changesOf(bus);
    tap.drive(0);
    t.deepEqual(changes.flat(), [0, 0, 0, 1]);
  }));

test('a design’s pins drive and hear the bus', (t) =>
  onBus(async ({ bus, dut, sim }) => {
    dut.dominant_i.value = 0;
    await sim.settled();
    bus.connectPins({ tx: dut.tx_o, rx: dut.rx_i, txDelay: 30, rxDelay: 40 });
    await sim.timer(100);
    t.is(dut.heard_o.value, 1);
    const changes = changesOf(bus);
    dut.dominant_i.value = 1;
    await dut.heard_o.fallingEdge();
    t.deepEqual([changes, sim.now], [[[130, 0]], 170]);
  }));

test('a waveform streams from a source that takes real time, with exact times', (t) =>
  onBus(async ({ bus, sim }) => {
    const count = 10_001;
    async function* recording() {
      for (let index = 0; index < count; index++) {
        if (index % 3000 === 0) await new Promise((resolve) => setTimeout(resolve, 1));
        yield { time: 5000 + 10 * index, level: (index % 2) as Level };
      }
    }
    const changes = changesOf(bus);
    await sim.timer(7);
    await playWaveform(bus, recording(), { from: 5000 });
    t.true(changes.slice(0, count).every(([time], index) => time === 7 + 10 * index));
    t.deepEqual([changes.length, sim.now, bus.level], [count + 1, 7 + 10 * (count - 1), 1]);
  }));

test('a waveform whose times fall is refused', (t) =>
  onBus(async ({ bus }) => {
    await t.throwsAsync(pulses(bus.attach(), 20, 10), { message: /10 ps follows 20 ps/ });
  }));
