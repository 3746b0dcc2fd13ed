import type { Role } from './types.js';

const PASSIVE_FROM = 128;
const LARGEST_COUNT = 255;

/** The arithmetic of fault confinement. The protocol decides which rule applies. */
export class ErrorCounters {
  tec = 0;
  rec = 0;

  get passive(): boolean {
    return this.tec >= PASSIVE_FROM || this.rec >= PASSIVE_FROM;
  }

  get overflowed(): boolean {
    return this.tec > LARGEST_COUNT;
  }

  add(role: Role, amount: number): void {
    if (role === 'transmitter') this.tec += amount;
    else this.rec = Math.min(this.rec + amount, LARGEST_COUNT);
  }

  frameSent(): void {
    if (this.tec > 0) this.tec--;
  }

  frameAcknowledged(): void {
    if (this.rec > 0) this.rec = Math.min(this.rec, PASSIVE_FROM) - 1;
  }

  clear(): void {
    this.tec = 0;
    this.rec = 0;
  }
}
