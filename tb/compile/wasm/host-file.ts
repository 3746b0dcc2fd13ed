import { closeSync, fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';

const RETRY_MS = 1;

/** Node may have made a standard stream non-blocking, which C code does not expect. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** An open file with a position, which Node's own descriptors do not let one set. */
export class HostFile {
  /** Null for a stream, which cannot seek. */
  private position: number | null;

  constructor(
    private readonly fd: number,
    private readonly kind: 'standard' | 'plain' | 'appending',
  ) {
    const stats = kind === 'standard' ? undefined : fstatSync(fd);
    this.position = stats?.isFile() ? (kind === 'appending' ? stats.size : 0) : null;
  }

  read(into: Uint8Array): number {
    const count = this.readAt(into, this.position);
    if (this.position !== null) this.position += count;
    return count;
  }

  readAt(into: Uint8Array, position: number | null): number {
    return blocking(() => readSync(this.fd, into, 0, into.length, position));
  }

  write(bytes: Uint8Array): number {
    if (this.kind === 'appending' && this.position !== null) this.seek(0, 'end');
    for (let done = 0; done < bytes.length; ) {
      const count = blocking(() =>
        writeSync(this.fd, bytes, done, bytes.length - done, this.position),
      );
      done += count;
      if (this.position !== null) this.position += count;
    }
    return bytes.length;
  }

  seek(offset: number, from: 'start' | 'here' | 'end'): number {
    if (this.position === null) throw systemError('ESPIPE');
    const base = from === 'end' ? fstatSync(this.fd).size : from === 'here' ? this.position : 0;
    if (base + offset < 0) throw systemError('EINVAL');
    this.position = base + offset;
    return this.position;
  }

  truncate(length: number): void {
    ftruncateSync(this.fd, length);
  }

  close(): void {
    if (this.kind !== 'standard') closeSync(this.fd);
  }
}

export function systemError(code: string): Error {
  return Object.assign(new Error(code), { code });
}
