import {
  type BitLabel,
  CanNode,
  encodeFrame,
  type Frame,
  type Level,
  type NodeConfig,
  type NodeEvent,
  parseFrame,
} from '../index.js';

const PHASE = { prescaler: 1, tseg1: 7, tseg2: 2, sjw: 2 };
export const BIT_CYCLES = 10;

export const ones = (count: number): string => '1'.repeat(count);
export const zeros = (count: number): string => '0'.repeat(count);

/** Steps a node through every edge up to and including `edge`. */
export function runTo(node: CanNode, edge: number): void {
  while (node.nextCycle <= edge) node.step();
}

/** What the transmitter of a frame sends, up to but without the first bit that fits `stop`. */
export function wire(frame: Frame | string, stop?: Partial<BitLabel>): string {
  const bits = encodeFrame(typeof frame === 'string' ? parseFrame(frame) : frame);
  const fits = (bit: BitLabel) =>
    bit.stuff === stop?.stuff &&
    bit.field === (stop?.field ?? bit.field) &&
    bit.index === (stop?.index ?? bit.index);
  const end = stop ? bits.findIndex(fits) : bits.length;
  if (end < 0) throw new Error(`The frame has no bit ${JSON.stringify(stop)}`);
  return bits
    .slice(0, end)
    .map((bit) => bit.level)
    .join('');
}

/** A node on an idle bus whose other side is played a whole bit at a time, at one rate. */
export class BitBench {
  readonly node: CanNode;
  events: NodeEvent[] = [];
  private cycle = 0;

  constructor(config: Partial<NodeConfig> = {}) {
    this.node = new CanNode({ timing: { nominal: PHASE, data: PHASE }, ...config }, (event) => {
      if (event.kind === 'started') this.node.offer(event.cycle, undefined);
      this.events.push(event);
    });
    this.play(ones(11));
    this.events = [];
  }

  get counters(): [tec: number, rec: number] {
    return [this.node.status.tec, this.node.status.rec];
  }

  /** Plays `0` (dominant), `1` (left to the node) and `!` (forced recessive). Returns its bits. */
  play(script: string): string {
    let sent = '';
    for (const symbol of script.replaceAll(' ', '')) {
      runTo(this.node, this.cycle);
      sent += this.node.tx;
      const level = symbol === '1' ? this.node.tx : symbol === '!' ? 1 : 0;
      this.node.setRx(this.cycle, level as Level);
      this.cycle += BIT_CYCLES;
      runTo(this.node, this.cycle - 1);
    }
    return sent;
  }

  /** Offers a frame for one attempt. */
  offer(text: string): void {
    this.node.offer(this.cycle, parseFrame(text));
  }

  /** Has the node send a frame undisturbed, up to the bit that fits `stop`. */
  sendUpTo(text: string, stop: Partial<BitLabel>): void {
    this.offer(text);
    this.play(ones(wire(text, stop).length));
  }

  /** Plays until the bus is idle and a suspend is over. */
  settle(): void {
    do this.play('1');
    while (this.node.upcoming.position.field !== 'idle');
  }

  /** Adds 8 to TEC so many times, by a bit error in SOF. */
  raiseTec(times: number): void {
    for (let i = 0; i < times; i++) {
      this.offer('123#');
      this.play('!');
      if (this.node.status.errorState !== 'bus-off') this.settle();
    }
    this.events = [];
  }

  /** Adds 1 to REC so many times, by a stuff error. */
  raiseRec(times: number): void {
    for (let i = 0; i < times; i++) {
      this.play(zeros(6));
      this.settle();
    }
    this.events = [];
  }

  /** The events since the last call that say what became of frames, in short. */
  outcomes(): string[] {
    const routine = ['status', 'sof', 'idle-edge', 'started'];
    const events = this.events.filter((event) => !routine.includes(event.kind));
    this.events = [];
    return events.map((event) =>
      event.kind === 'error' ? `${event.fast ? 'fast ' : ''}${event.error}` : event.kind,
    );
  }
}
