import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { BitTiming, ErrorKind, Frame, NodeEvent } from '../../model/can/index.js';
import type { CanBus } from '../agents/can/index.js';
import { BusDecoder } from './captures/bus-decoder.js';
import { candumpErrorLine, candumpLine } from './logs/index.js';
import { onFile } from './traffic-error.js';

const INTERFACE = 'can0';

/** A candump log. Each line is written at once, so a run that is interrupted leaves a whole file. */
export class BusLog {
  private readonly file: number;

  constructor(private readonly path: string) {
    this.file = onFile('write', path, () => {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, 'w');
    });
  }

  frame(time: number, frame: Frame): void {
    this.add(candumpLine(time, INTERFACE, frame));
  }

  error(time: number, kind: ErrorKind): void {
    this.add(candumpErrorLine(time, INTERFACE, kind));
  }

  close(): void {
    closeSync(this.file);
  }

  private add(line: string): void {
    onFile('write', this.path, () => writeFileSync(this.file, `${line}\n`));
  }
}

interface LoggedBus {
  readonly bus: CanBus;
  readonly canClockHz: number;
  /** It may change, and is read again at each falling edge. */
  readonly timing: BitTiming | undefined;
}

/** Logs a bus at its present rates. It sets no timer, so the run is the same without it. */
export function logBus(source: LoggedBus, log: BusLog): void {
  const { bus, canClockHz: clockHz } = source;
  const { sim } = bus;
  let decoder: BusDecoder | undefined;
  let timing: BitTiming | undefined;
  let lastEdge = -Infinity;
  const record = (event: NodeEvent, time: number): void => {
    if (event.kind === 'received') log.frame(decoder?.frameStart ?? time, event.frame);
    else if (event.kind === 'error') log.error(time, event.error);
  };
  bus.onChange((level) => {
    if (timing !== source.timing && level === 0) {
      decoder?.advance(sim.now);
      timing = source.timing;
      decoder = timing && new BusDecoder({ timing, clockHz }, record, sim.now, lastEdge);
    }
    decoder?.hear(sim.now, level);
    lastEdge = sim.now;
  });
  sim.onEnd(() => decoder?.advance(sim.now));
}
