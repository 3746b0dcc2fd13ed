import { dataLength, type Frame, makeFrame } from '../../../../model/can/index.js';
import { AREA, addressOf } from '../../../../model/canfd/memory-map.js';
import { mailboxCount } from '../../../../model/canfd/parameters.js';
import { REG } from '../../../../model/canfd/registers.js';
import { Random } from '../../../sim/random.js';
import type { Latency } from './fake-core.js';
import { Rig } from './rig.js';

const BUFFERS = 8;
const ENTRIES = 4;

function randomFrame(random: Random, parity: number): Frame {
  const format = random.pick(['classic', 'fd'] as const);
  const dlc = random.pick([0, 0, 1, 5, 9]);
  const brs = format === 'fd' && random.chance(0.7);
  const data = random.bytes(dataLength(dlc, format, false));
  const id = 2 * random.int(0, 3) + parity;
  return makeFrame({ id, extended: random.chance(0.2), format, brs, dlc, data });
}

function randomRig(random: Random): Rig {
  const delays = random.fork('latency');
  const share = random.pick([() => 0, () => 1, () => delays.float(), () => delays.int(0, 1)]);
  const latency: Latency = (_, earliest, latest) => earliest + share() * (latest - earliest);
  const hostPeriod = random.pick([25_000, 31_250, 12_500, 9_973.3]);
  const parameters = {
    RX_MODE: random.int(0, 1),
    NUM_OF_TX_BUF: random.pick([8, 32]),
    NUM_OF_RX_MB_BUF: random.pick([16, 48]),
    C_RX_FIFO_0_DEPTH: 32,
    EN_RX_FIFO_1: random.int(0, 1),
  };
  const readDelay = random.pick([0, 1, 5]);
  const tellsRequestTime = random.chance(0.8);
  return new Rig({ parameters, hostPeriod, latency, readDelay, tellsRequestTime });
}

/** A host that does all that is legal, at any moment, to a fake core with legal latencies. */
export function runRandomHost(seed: number, actions: number): Rig {
  const random = new Random(seed);
  const rig = randomRig(random);
  const mailboxes = mailboxCount(rig.parameters) > 0;
  const some = (count: number): number => random.int(1, 2 ** count - 1);
  const stored = mailboxes ? AREA.MAILBOX : random.pick([AREA.RX_FIFO_0, AREA.RX_FIFO_1]);
  const storedWord = (): number => addressOf(stored, random.int(0, 3), random.int(0, 4));

  const restart = (): void => {
    rig.write(REG.WMR, (random.int(0, 3) << 16) | (random.int(0, 2) << 8) | random.int(0, 2));
    rig.write(REG.TXE_WMR, random.int(0, 2));
    const bit = (chance: number): number => Number(random.chance(chance));
    const modes = { LBACK: bit(0.3), SNOOP: bit(0.1), SLEEP: bit(0.2) };
    rig.enable({ ...modes, DAR: bit(0.3), ABR: bit(0.5), BRSD: bit(0.2), DPEE: bit(0.5) });
  };
  const request = (): void => {
    const buffers = some(BUFFERS) & some(BUFFERS) & ~rig.read(REG.TRR);
    for (let buffer = 0; buffer < BUFFERS; buffer++) {
      if (buffers & (1 << buffer)) rig.load(buffer, randomFrame(random, 0), random.chance(0.7));
    }
    const first = some(BUFFERS);
    rig.write(REG.TRR, buffers & first);
    rig.write(REG.TRR, buffers);
  };
  const reprogram = (): void => {
    const entry = random.int(0, ENTRIES - 1);
    const enables = mailboxes ? REG.RCS0 : REG.AFR;
    const enabled = rig.read(enables) & 0xffff;
    const [mask, id] = mailboxes
      ? [addressOf(AREA.MAILBOX_MASK, entry), addressOf(AREA.MAILBOX, entry)]
      : [addressOf(AREA.FILTER, entry, 0), addressOf(AREA.FILTER, entry, 1)];
    rig.write(enables, enabled & ~(1 << entry));
    rig.write(mask, random.int(0, 3) << 21);
    rig.write(id, random.int(0, 3) << 21);
    rig.write(enables, enabled | (1 << entry));
  };
  const jam = (): void => {
    rig.jam = true;
    rig.bits(random.pick([0.3, 1, 2, 7, 300]));
    rig.jam = false;
  };
  const stop = (): void => {
    random.pick([
      () => rig.write(REG.SRR, 0),
      () => rig.write(REG.SRR, 1),
      () => rig.hardReset(),
    ])();
    rig.clocks(random.pick([0, 200]));
    restart();
  };
  const poll = (): void => {
    const register = random.pick([REG.ISR, REG.SR, REG.TRR, REG.FSR, REG.RCS0, REG.TSR]);
    for (let read = random.int(1, 60); read > 0; read--) rig.read(register);
  };
  const enables = [REG.IER, REG.IER, REG.IETRS, REG.IETCS, REG.IERBF0];
  const moves: [number, () => unknown][] = [
    [20, () => rig.clocks(random.int(1, random.pick([10, 100, 600])))],
    [10, poll],
    [10, () => rig.read(random.pick(Object.values(REG)))],
    [8, () => rig.read(storedWord())],
    [4, () => rig.read(addressOf(AREA.TX_EVENT, random.int(0, 3), random.int(0, 1)))],
    [1, () => rig.write(storedWord(), random.uint32())],
    [4, request],
    [3, () => rig.write(REG.TCR, some(BUFFERS) & some(BUFFERS))],
    [1, () => rig.write(REG.TRR, some(BUFFERS) & some(BUFFERS) & some(BUFFERS))],
    [3, () => rig.partnerQueue.length < 2 && rig.partnerQueue.push(randomFrame(random, 1))],
    [10, () => rig.write(REG.ICR, random.chance(0.7) ? ~0 : random.uint32())],
    [2, () => rig.write(REG.ESR, random.uint32())],
    [4, () => rig.write(random.pick(enables), random.uint32())],
    [3, () => rig.write(REG.FSR, random.uint32())],
    [3, () => rig.write(REG.TXE_FSR, ~0)],
    [3, () => rig.write(mailboxes ? REG.RCS0 : REG.AFR, (some(ENTRIES) << 16) | some(ENTRIES))],
    [2, reprogram],
    [3, () => rig.write(REG.MSR, random.uint32())],
    [1, () => rig.write(REG.TSR, 1)],
    [1, jam],
    [0.7, stop],
  ];

  restart();
  for (let action = 0; action < actions; action++) random.weighted(moves)();
  rig.finish();
  return rig;
}
