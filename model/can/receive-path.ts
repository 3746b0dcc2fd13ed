import type { Level, NodeConfig } from './types.js';
import { Waveform } from './waveform.js';

/** The cycles that the node's own output takes to reach its input in loopback and monitor mode. */
const ECHO_CYCLES = 2;

/** What the engine hears: its input, its own echo, or the AND of both. */
export class ReceivePath {
  private readonly input = new Waveform();
  private readonly echo = new Waveform();
  private readonly hearsInput: boolean;
  private readonly hearsEcho: boolean;

  constructor(mode: NodeConfig['mode'] = 'normal') {
    this.hearsInput = mode !== 'loopback';
    this.hearsEcho = mode !== 'normal';
  }

  setInput(cycle: number, level: Level): void {
    if (this.hearsInput) this.input.set(cycle, level);
  }

  setOutput(cycle: number, level: Level): void {
    if (this.hearsEcho) this.echo.set(cycle + ECHO_CYCLES, level);
  }

  /** Valid from the cycle before the one last given to `consume`. */
  levelAt(cycle: number): Level {
    const level = this.input.levelAt(cycle);
    return this.hearsEcho && level === 1 ? this.echo.levelAt(cycle) : level;
  }

  /** No falling edge comes before this cycle. */
  get nextFall(): number {
    const fall = this.input.nextFall;
    return this.hearsEcho ? Math.min(fall, this.echo.nextFall) : fall;
  }

  /** Forgets what came before `cycle`, and returns the level of the cycle before it. */
  consume(cycle: number): Level {
    const level = this.input.consume(cycle);
    return this.hearsEcho ? ((level & this.echo.consume(cycle)) as Level) : level;
  }

  copyFrom(other: ReceivePath): void {
    this.input.copyFrom(other.input);
    this.echo.copyFrom(other.echo);
  }

  key(): string {
    return `${this.input.key()};${this.echo.key()}`;
  }
}
