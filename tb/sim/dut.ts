import type { Design } from './design.js';
import { Recorder, type Recording } from './recording.js';
import type { Scheduler } from './scheduler.js';
import { type AnySignal, createSignals } from './signal.js';

/** Names that `await`, JSON and test runners look for on any object. */
const PROBED_NAMES = new Set(['then', 'toJSON']);

/** Ports are own properties, so only a misspelt name reaches the slow proxy behind them. */
function guarded(top: string, signals: readonly AnySignal[]): object {
  const guard = new Proxy(
    {},
    {
      get(target, name) {
        if (typeof name === 'symbol' || name in target || PROBED_NAMES.has(name)) {
          return Reflect.get(target, name);
        }
        const names = signals.map((signal) => signal.name).join(', ');
        throw new TypeError(`${top} has no port "${name}"; its ports are ${names}`);
      },
    },
  );
  const ports = signals.map((signal) => [signal.name, { value: signal, enumerable: true }]);
  return Object.freeze(Object.create(guard, Object.fromEntries(ports)));
}

export function createDut<Ports>(sim: Scheduler, design: Design<Ports>, record?: Recording): Ports {
  const signals = createSignals(sim, design.ports);
  if (record) {
    const outputs = signals.filter(({ index }) => design.ports[index].direction === 'output');
    sim.recorder = new Recorder(record, sim, sim.kernel, outputs);
  }
  return guarded(design.top, signals) as Ports;
}
