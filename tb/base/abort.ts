/** Rejects with the signal's reason as soon as it is aborted. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** A signal that follows `signal` after a delay. */
export function abortedAfter(signal: AbortSignal, milliseconds: number): AbortSignal {
  const later = new AbortController();
  const follow = (): void =>
    void setTimeout(() => later.abort(signal.reason), milliseconds).unref();
  if (signal.aborted) later.abort(signal.reason);
  signal.addEventListener('abort', follow);
  return later.signal;
}
