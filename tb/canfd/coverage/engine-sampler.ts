import {
  encodeFrame,
  type Frame,
  INITIAL_STATUS,
  type NodeConfig,
  type NodeEvent,
  type NodeStatus,
} from '../../../model/can/index.js';
import type { EngineStep } from '../scoreboard/index.js';
import type { ValidFrame } from './frames.js';
import type { Collectors } from './groups.js';
import type { Occupation } from './modes.js';
import type { Direction } from './names.js';

export type ClockRates = Pick<ValidFrame, 'hostClockMHz' | 'canClockMHz'>;

/** Samples what the protocol engine does, from the steps that the scoreboard has confirmed. */
export class EngineSampler {
  private config: NodeConfig | undefined;
  private status = INITIAL_STATUS;
  private busyWith: Occupation = 'receiving';
  private started: Frame | undefined;

  constructor(
    private readonly collectors: Collectors,
    private readonly clocks: ClockRates,
  ) {}

  /** Meaningful while CEN is 1. */
  get occupation(): Occupation {
    const { activity } = this.status;
    return activity === 'busy' ? this.busyWith : activity;
  }

  start(): void {
    this.status = INITIAL_STATUS;
  }

  step(step: EngineStep): void {
    const { config, synchronised } = step;
    if (config !== this.config) {
      this.config = config;
      this.status = INITIAL_STATUS;
      // Keeps the last state of one run and the first of the next from making a transition.
      this.collectors.confinement.restart();
    }
    if (synchronised) {
      const { sjw } = config.timing[synchronised.rate];
      this.collectors.synchronisation.sample({ sjw, ...synchronised });
    }
    for (const event of step.events) this.follow(event, step);
  }

  private follow(event: NodeEvent, { config, position, buffer }: EngineStep): void {
    const { collectors } = this;
    const state = this.status.errorState;
    switch (event.kind) {
      case 'started':
        this.started = event.frame;
        this.busyWith = 'sending';
        break;
      case 'idle-edge':
      case 'sof':
        if (buffer === undefined) this.busyWith = 'receiving';
        break;
      case 'arbitration-lost':
        this.busyWith = 'receiving';
        collectors.arbitration.sample({ frame: this.started as Frame, position: event.position });
        break;
      case 'error':
        this.busyWith = 'signalling';
        collectors.error.sample({ state, ...event });
        break;
      case 'overload':
        this.busyWith = 'signalling';
        collectors.overload.sample({ position, state });
        break;
      case 'sent': {
        const esi = event.frame.format === 'fd' && state === 'passive';
        this.sampleFrame({ ...event.frame, esi }, 'sent', config);
        break;
      }
      case 'received':
        this.sampleFrame(event.frame, 'received', config);
        break;
      case 'status':
        this.sampleStatus(event.status);
    }
  }

  private sampleStatus(after: NodeStatus): void {
    this.collectors.confinement.sample({ before: this.status, after });
    this.status = after;
  }

  private sampleFrame(frame: Frame, direction: Direction, config: NodeConfig): void {
    const { collectors } = this;
    const bits = encodeFrame(frame);
    const valid = { frame, bits, direction, config, tdcv: this.status.tdcv, ...this.clocks };
    collectors.frame.sample(valid);
    collectors.stuffing.sample(valid);
    collectors.bitTiming.sample(valid);
    collectors.clocks.sample(valid);
    for (const bit of bits) {
      if (bit.stuff === 'dynamic') collectors.stuffBit.sample({ bit, direction });
    }
  }
}
