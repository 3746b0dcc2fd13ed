// Decides where a build comes from: the native compiler, Emscripten, or the package's prebuilt files.
import { type Built, findOrBuild } from './cache/design-cache.js';
import { isTakenOver } from './cache/handover.js';
import { nativeTarget } from './cxx/native-target.js';
import { CompileError } from './errors.js';
import type { Backend, Request } from './request.js';
import { findVerilator } from './toolchain/toolchain.js';
import type { BuildVariant } from './variant.js';
import { findPrebuilt, whyNotPrebuilt } from './wasm/prebuilt.js';
import { wasmTarget } from './wasm/wasm-target.js';

export const BACKENDS: readonly Backend[] = ['native', 'wasm'];

/** Set once the fallback has been announced. Workers inherit it, and neither retry nor repeat. */
const FELL_BACK = 'CANBENCH_FELL_BACK';

/** Undefined if the user has not chosen. */
export function chooseBackend(option: Backend | undefined): Backend | undefined {
  const name = option ?? (process.env.CANBENCH_BACKEND || undefined);
  const backend = BACKENDS.find((known) => known === name);
  if (backend || name === undefined) return backend;
  const setting = option === undefined ? 'CANBENCH_BACKEND' : 'backend';
  throw new CompileError(`${setting} must be ${BACKENDS.join(' or ')}, not "${name}"`);
}

const isVerilatorChosen = () => Boolean(process.env.VERILATOR || process.env.VERILATOR_ROOT);

export async function findBuild(
  backend: Backend | undefined,
  request: Request,
  variant: BuildVariant,
  onProgress?: (message: string) => void,
): Promise<Built> {
  const findTarget = backend === 'wasm' ? wasmTarget : nativeTarget;
  if (backend === 'native') return findOrBuild(await findTarget(), request, variant, onProgress);

  const prefersPrebuilt = process.env[FELL_BACK] || (backend === 'wasm' && !isVerilatorChosen());
  const preferred = prefersPrebuilt && findPrebuilt(request, variant);
  if (preferred) return preferred;

  let hasTools = false;
  try {
    const target = await findTarget();
    hasTools = true;
    return await findOrBuild(target, request, variant, onProgress);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    // A setting that names no Verilator is a mistake to report.
    if (isVerilatorChosen()) await findVerilator();
    // A design that is prebuilt is known to compile, so the fault is the machine's.
    const prebuilt = findPrebuilt(request, variant);
    if (!prebuilt) throw hasTools ? error : withReason(error, whyNotPrebuilt(request));
    announce(request, error);
    return prebuilt;
  }
}

function withReason(error: CompileError, reason: string | undefined): CompileError {
  return reason ? new CompileError(`${reason} ${error.message}`) : error;
}

function announce({ top }: Request, error: Error): void {
  if (process.env[FELL_BACK] || isTakenOver()) return;
  process.env[FELL_BACK] = '1';
  const cause = error.message.split('\n').slice(0, 2).join(' ');
  console.error(`canbench: using the prebuilt WebAssembly (wasm) build of ${top}. ${cause}`);
}
