import { BACKENDS, type Backend } from '../compile/backend.js';

export { BACKENDS };

/**
 * What `prepare` makes for each back end. AVA takes no test that is declared after an `await`
 * that follows another test, so a file prepares for all back ends first.
 */
export function onEachBackend<T>(
  prepare: (backend: Backend) => Promise<T>,
): Promise<[Backend, T][]> {
  return Promise.all(
    BACKENDS.map(async (backend) => [backend, await prepare(backend)] as [Backend, T]),
  );
}
