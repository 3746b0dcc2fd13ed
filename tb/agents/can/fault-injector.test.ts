import test from 'ava';
import { type BitLabel, encodeFrame, parseFrame } from '../../../model/can/index.js';
import { ns, us } from '../../sim/index.js';
import { type CanBus, type Fault, FaultInjector, randomFrame } from './index.js';
import { changesOf, LoggingPartner, onBus, RATES } from './testing/network.js';

function network(bus: CanBus) {
  // Without delay compensation, the sender finds each error in the bit that has it.
  const timing = { ...RATES.timing, tdcOffset: undefined };
  const delays = { txDelay: ns(40), rxDelay: ns(60) };
  return {
    bystander: new LoggingPartner(bus),
    sender: new LoggingPartner(bus, { ...delays, timing, clockError: 0.001 }),
    receiver: new LoggingPartner(bus, { rxDelay: ns(20), phase: ns(7) }),
    injector: new FaultInjector(bus, RATES),
  };
}

/** Sends one frame under the faults, and tells what each side found. */
const disturb = (text: string, faults: (net: ReturnType<typeof network>) => Fault[]) =>
  onBus(async ({ bus }) => {
    const net = network(bus);
    const injections = faults(net).map((fault) => net.injector.arm(fault));
    const { attempts } = await net.sender.send(text);
    const hits = await Promise.all(injections.map((injection) => injection.done()));
    await net.sender.idle();
    return { ...net, attempts, hits };
  });

test('each bit of a frame can be hit by its number and by its name', (t) =>
  onBus(async ({ bus }) => {
    const { sender, injector } = network(bus);
    const noticed: BitLabel[] = [];
    sender.onEvent((event) => {
      if (event.kind !== 'error' && event.kind !== 'arbitration-lost') return;
      const { role: _, ...label } = event.position;
      noticed.push(label);
    });
    for (const text of ['078#C3', '07C30F0F##100A0']) {
      const { extended, format } = parseFrame(text);
      for (const [wireBit, { level: _, ...label }] of encodeFrame(parseFrame(text)).entries()) {
        // An FD frame tolerates a late or long ACK.
        if (format === 'fd' && label.field.startsWith('ack')) continue;
        for (const at of [{ wireBit }, { ...label, extended }]) {
          sender.stop();
          sender.start();
          noticed.length = 0;
          const injection = injector.arm({ at });
          await sender.send(text);
          t.like(await injection.done(), { wireBit });
          t.deepEqual(noticed[0], label, `${text}, bit ${wireBit}`);
        }
      }
    }
  }));

test('a fault on one tap is found by that node first', async (t) => {
  const { sender, receiver, attempts } = await disturb('555##155', (net) => [
    { at: { field: 'data', index: 3 }, tap: net.receiver.tap },
  ]);
  t.deepEqual(receiver.found, ['crc in ack-delimiter 0']);
  t.deepEqual(sender.found, ['form in eof 1']);
  t.deepEqual([attempts, receiver.received], [2, ['555##155']]);
});

test('a whole bit ends where the next begins, also at both rate switches', async (t) => {
  for (const [field, duration] of [
    ['brs', ns(850)],
    ['esi', ns(250)],
    ['crc-delimiter', ns(400)],
    ['eof', ns(1000)],
  ] as const) {
    const width = await onBus(async ({ bus, sim }) => {
      const { sender, injector } = network(bus);
      const times: number[] = [];
      const tap = bus.attach({ onLevel: () => times.push(sim.now) });
      tap.force(1);
      injector.arm({ at: { field }, force: 0, tap });
      await sender.send('555##155');
      return times[1] - times[0];
    });
    t.true(Math.abs(width - duration) < ns(3), `${field} lasted ${width} ps`);
  }
});

test('a glitch does harm only if it covers the sample point', async (t) => {
  const attemptsWith = async (at: number) => {
    const glitch = { at, duration: ns(200) };
    return (await disturb('555#55', () => [{ at: { field: 'data' }, glitch }])).attempts;
  };
  t.deepEqual([await attemptsWith(0.2), await attemptsWith(0.65)], [1, 2]);
});

test('faults reach error frames, overload frames and the intermission', async (t) => {
  const error: Fault = { at: { field: 'eof', index: 1 } };
  const overload: Fault = { at: { field: 'intermission', index: 1 }, force: 0 };
  const found = async (...faults: Fault[]) => (await disturb('123#', () => faults)).receiver.found;
  t.deepEqual(await found(error, { at: { field: 'active-flag', index: 2 } }), [
    'form in eof 1',
    'bit in active-flag 2',
  ]);
  t.deepEqual(await found(overload, { at: { field: 'overload-delimiter', index: 3 } }), [
    'overload',
    'form in overload-delimiter 3',
  ]);
});

test('a run of dominant bits has its exact length', async (t) => {
  const tecAfter = async (bits: number) => {
    const run: Fault = { at: { field: 'eof' }, force: 0, bits };
    return (await disturb('123#', () => [run])).sender.status.tec;
  };
  t.deepEqual([await tecAfter(1 + 6 + 7), await tecAfter(1 + 6 + 8)], [7, 15]);
});

test('a fault applies to as many frames as asked, and says if it found no such bit', async (t) => {
  const repeated = await disturb('123#55', () => [{ at: { field: 'dlc' }, frames: 5 }]);
  t.is(repeated.attempts, 6);
  const missed = await disturb('123#55', () => [{ at: { field: 'brs' } }]);
  t.deepEqual([missed.attempts, missed.hits], [1, [undefined]]);
});

test('a random fault always finds a bit, and the frame still gets through', (t) =>
  onBus(async ({ bus, sim: { random } }) => {
    const { sender, receiver, injector } = network(bus);
    const fields = new Set<string | undefined>();
    for (let round = 0; round < 200; round++) {
      const frame = randomFrame(random);
      const injection = injector.arm({ at: round % 2 ? { random } : { random, frame } });
      const before = receiver.framesReceived;
      await sender.send(frame);
      fields.add((await injection.done())?.position.field);
      t.true(receiver.framesReceived > before);
    }
    t.false(fields.has(undefined));
    for (const field of ['id', 'dlc', 'data', 'crc', 'ack', 'eof'])
      t.true(fields.has(field), field);
  }));

test('a glitch on the idle bus uses up no fault, and cancelling frees the bus', (t) =>
  onBus(async ({ bus, sim }) => {
    const { sender, injector } = network(bus);
    await sender.idle();
    const injection = injector.arm({ at: { field: 'id' }, force: 0, bits: 1000 });
    bus.force(0, ns(100));
    await sim.timer(us(5));
    const sent = sender.send('7FF#');
    await sim.timer(us(10));
    const changes = changesOf(bus);
    await sim.timer(us(50));
    t.deepEqual([injection.hits, bus.level, changes], [1, 0, []]);
    injection.cancel();
    t.is(bus.level, 1);
    t.like(await sent, { result: 'sent' });
  }));

test('a fault that makes no sense is refused when it is armed', (t) =>
  onBus(async ({ bus }) => {
    const arm = (fault: Fault) => () => new FaultInjector(bus, RATES).arm(fault);
    t.throws(arm({ at: { field: 'idle' } }), { message: /field idle; choose from sof, id,/ });
    t.throws(arm({ at: { wireBit: -1 } }), { message: /wireBit must be a whole number from 0/ });
    t.throws(arm({ at: { wireBit: 1 }, bits: 0 }), { message: /bits must be/ });
    t.throws(arm({ at: { wireBit: 1 }, glitch: { at: 50, duration: 1 } }), { message: /fraction/ });
  }));
