// Serves kernel/wasm/host.h, and the few calls of WASI that Emscripten's C library makes.
// `node:wasi` would do for those, but it warns on every start and knows no working directory.
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { openSync, unlinkSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { HostFile, systemError } from './host-file.js';

/** WASI's numbers, which Emscripten shares. */
const ERRNO: Readonly<Record<string, number>> = {
  EACCES: 2,
  EBADF: 8,
  EEXIST: 20,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
};
const WHENCE = ['start', 'here', 'end'] as const;
const REALTIME_CLOCK = 0;

/** Gives what `action` returns, or its errno negated. */
function attempt(action: () => unknown): number {
  try {
    return Number(action() ?? 0);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    return -(ERRNO[code] ?? ERRNO.EIO);
  }
}

/** WASI returns the errno itself. */
const errnoOf = (action: () => void): number => -attempt(action);

/** The imports of one instance. `memory` may be called once that runs. */
export function systemCalls(memory: () => Buffer) {
  const files = new Map([0, 1, 2].map((fd) => [fd, new HostFile(fd, 'standard')]));
  const fileOf = (fd: number): HostFile => {
    const file = files.get(fd);
    if (file) return file;
    throw systemError('EBADF');
  };
  const add = (file: HostFile): number => {
    let fd = 0;
    while (files.has(fd)) fd++;
    files.set(fd, file);
    return fd;
  };
  const bytes = (address: number, size: number) => memory().subarray(address, address + size);
  // Paths stay bytes, as they are for the addon.
  const text = (address: number) => {
    let end = address;
    while (memory()[end] > 0) end++;
    return bytes(address, end - address);
  };
  const transfer = (
    list: number,
    count: number,
    result: number,
    move: (part: Buffer, done: number) => number,
  ): number =>
    errnoOf(() => {
      let done = 0;
      for (let entry = list; entry < list + 8 * count; entry += 8) {
        const part = bytes(memory().readUInt32LE(entry), memory().readUInt32LE(entry + 4));
        const moved = part.length === 0 ? 0 : move(part, done);
        done += moved;
        if (moved < part.length) break;
      }
      memory().writeUInt32LE(done, result);
    });

  const canbench = {
    open: (path: number, mode: number) =>
      attempt(() => {
        const letters = text(mode).toString();
        if (!/^[rwa]/.test(letters)) throw systemError('EINVAL');
        const flags = letters[0] + (letters.includes('+') ? '+' : '');
        return add(
          new HostFile(openSync(text(path), flags), letters[0] === 'a' ? 'appending' : 'plain'),
        );
      }),
    openTemporary: () =>
      attempt(() => {
        const path = join(tmpdir(), `canbench-${randomUUID()}`);
        const fd = openSync(path, 'wx+', 0o600);
        unlinkSync(path);
        return add(new HostFile(fd, 'plain'));
      }),
    unlink: (path: number) => attempt(() => unlinkSync(text(path))),
    truncate: (fd: number, length: number) => attempt(() => fileOf(fd).truncate(length)),
    system: (command: number) =>
      attempt(() => {
        const options = { shell: true, stdio: 'inherit' } as const;
        const { error, status, signal } = spawnSync(text(command).toString() || ':', options);
        if (error) throw error;
        return signal ? constants.signals[signal] : Number(status) << 8;
      }),
    deflate(to: number, capacity: number, from: number, size: number, level: number) {
      const compressed = deflateSync(bytes(from, size), { level });
      if (compressed.length <= capacity) memory().set(compressed, to);
      return compressed.length;
    },
  };

  const wasi = {
    fd_read: (fd: number, list: number, count: number, result: number) =>
      transfer(list, count, result, (part) => fileOf(fd).read(part)),
    fd_pread: (fd: number, list: number, count: number, offset: bigint, result: number) =>
      transfer(list, count, result, (part, done) => fileOf(fd).readAt(part, Number(offset) + done)),
    fd_write: (fd: number, list: number, count: number, result: number) =>
      transfer(list, count, result, (part) => fileOf(fd).write(part)),
    fd_seek: (fd: number, offset: bigint, whence: number, result: number) =>
      errnoOf(() => {
        memory().writeBigUInt64LE(BigInt(fileOf(fd).seek(Number(offset), WHENCE[whence])), result);
      }),
    fd_close: (fd: number) =>
      errnoOf(() => {
        fileOf(fd).close();
        files.delete(fd);
      }),
    // Only `isatty` asks, and then says no.
    fd_fdstat_get: () => ERRNO.ENOSYS,
    // A design has no way to ask for the environment.
    environ_sizes_get(count: number, size: number) {
      memory().writeUInt32LE(0, count);
      memory().writeUInt32LE(0, size);
      return 0;
    },
    environ_get: () => 0,
    clock_time_get(clock: number, _precision: bigint, result: number) {
      const nanoseconds =
        clock === REALTIME_CLOCK ? BigInt(Date.now()) * 1_000_000n : process.hrtime.bigint();
      memory().writeBigUInt64LE(nanoseconds, result);
      return 0;
    },
    proc_exit(status: number) {
      throw new Error(`Verilator's runtime gave up, with status ${status}`);
    },
  };
  return { canbench, wasi_snapshot_preview1: wasi };
}
