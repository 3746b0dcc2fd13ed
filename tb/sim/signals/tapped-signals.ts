// Inout ports and internal signals, which are read in one slot and written in others.

import type { Simulation, Subscription } from '../types.js';
import { DRIVEN, type Signal } from './signal.js';
import type { InoutSignal, InternalSignal } from './signal-types.js';

export interface Taps<T> {
  readonly value: Signal<T>;
  readonly drive: Signal<T>;
  readonly enable: Signal<number>;
  readonly deposit: Signal<T>;
}

export class Inout<T> implements InoutSignal<T> {
  readonly name: string;
  readonly width: number;
  readonly sim: Simulation;

  constructor(protected readonly taps: Taps<T>) {
    this.name = taps.value.name;
    this.width = taps.value.width;
    this.sim = taps.value.sim;
  }

  get value(): T {
    return this.taps.value.value;
  }

  set value(value: T) {
    this.write(value);
  }

  release(): void {
    this.taps.enable.value = 0;
  }

  risingEdge(): Promise<void> {
    return this.taps.value.risingEdge();
  }

  fallingEdge(): Promise<void> {
    return this.taps.value.fallingEdge();
  }

  valueChange(): Promise<T> {
    return this.taps.value.valueChange();
  }

  until(value: T): Promise<void> {
    return this.taps.value.until(value);
  }

  onChange(callback: (value: T) => void): Subscription {
    return this.taps.value.onChange(callback);
  }

  [DRIVEN](): Signal<T> {
    this.taps.enable.value = 1;
    return this.taps.drive;
  }

  protected write(value: T): void {
    this.drive(value);
  }

  protected drive(value: T): void {
    this.taps.drive.value = value;
    this.taps.enable.value = 1;
  }
}

export class Internal<T> extends Inout<T> implements InternalSignal<T> {
  force(value: T): void {
    this.drive(value);
  }

  protected override write(value: T): void {
    this.taps.deposit.value = value;
  }
}
