import { readFile } from 'node:fs/promises';
import { memoisedBy } from '../../base/memoised.js';
import type { Addon } from '../../sim/kernel.js';
import { CompileError } from '../errors.js';
import { Machine } from './machine.js';

interface Loaded {
  readonly module: WebAssembly.Module;
  machines: Machine[];
}

function explain(file: string, error: Error): CompileError {
  const advice = /out of memory|allocate/i.test(error.message)
    ? '. Node reserves 10 GiB of addresses for it: lift `ulimit -v`, or set NODE_OPTIONS=--disable-wasm-trap-handler'
    : '';
  return new CompileError(`cannot load ${file}: ${error.message}${advice}`);
}

const compileModule = memoisedBy(async (file: string): Promise<Loaded> => {
  try {
    const module = await WebAssembly.compile(await readFile(file));
    return { module, machines: [new Machine(module)] };
  } catch (error) {
    throw explain(file, error as Error);
  }
});

/** Like `require` for an addon: a file is loaded once. `paths` are the files that messages name. */
export async function loadWasm(file: string, paths: readonly string[]): Promise<Addon> {
  const state = await compileModule(file);
  return {
    open(...parameters) {
      state.machines = state.machines.filter(({ hasTrapped }) => !hasTrapped);
      const machine = state.machines.find(({ hasRoom }) => hasRoom) ?? new Machine(state.module);
      if (!state.machines.includes(machine)) state.machines.push(machine);
      return machine.open(parameters, paths);
    },
  };
}
