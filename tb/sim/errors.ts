import { UsageError } from '../base/usage-error.js';

/** The RTL stopped the simulation: `$error`, `$fatal`, `$stop`, an assertion or a loop. */
export class DesignFailure extends Error {
  override readonly name = 'DesignFailure';
}

/** Simulated time ran out, or nothing could happen any more. */
export class SimulationTimeout extends Error {
  override readonly name = 'SimulationTimeout';
}

/** The wave file cannot be written. */
export class WavesError extends UsageError {
  override readonly name = 'WavesError';
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}

/** Adds to the message in place, so that the error keeps its class and the user's stack. */
export function prefixError(error: Error, prefix: string): Error {
  const { message, stack } = error;
  if (!Reflect.set(error, 'message', prefix + message)) {
    return new Error(prefix + message, { cause: error });
  }
  if (stack && message) error.stack = stack.replace(message, () => error.message);
  return error;
}

const cancellations = new WeakSet<object>();

/** Marks an error that only says that something was called off. It need not reach anyone. */
export function asCancellation<E extends Error>(error: E): E {
  cancellations.add(error);
  return error;
}

export function isCancellation(thrown: unknown): boolean {
  return thrown instanceof Error && (cancellations.has(thrown) || thrown.name === 'AbortError');
}
