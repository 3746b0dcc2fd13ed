import type { Subscription } from '../../sim/index.js';

/** Subscribers that may come and go while they are being called. */
export class Callbacks<T> {
  private callbacks: readonly ((value: T) => void)[] = [];

  get empty(): boolean {
    return this.callbacks.length === 0;
  }

  add(callback: (value: T) => void): Subscription {
    let active = true;
    const guarded = (value: T) => {
      if (active) callback(value);
    };
    this.callbacks = [...this.callbacks, guarded];
    return {
      cancel: () => {
        active = false;
        this.callbacks = this.callbacks.filter((other) => other !== guarded);
      },
    };
  }

  once(callback: (value: T) => void): void {
    const subscription = this.add((value) => {
      subscription.cancel();
      callback(value);
    });
  }

  call(value: T): void {
    for (const callback of this.callbacks) callback(value);
  }
}
