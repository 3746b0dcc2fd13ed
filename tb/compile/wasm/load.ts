import { readFile } from 'node:fs/promises';
import type { Addon } from '../../sim/kernel.js';
import { CompileError } from '../errors.js';
import { Machine } from './machine.js';

const loaded = new Map<string, Promise<Machine[]>>();

async function compileModule(file: string): Promise<Machine[]> {
  const module = await WebAssembly.compile(await readFile(file)).catch((error: Error) => {
    throw new CompileError(`cannot load ${file}: ${error.message}`);
  });
  return [new Machine(module)];
}

/** Like `require` for an addon: a file is loaded once. `paths` are the files that messages name. */
export async function loadWasm(file: string, paths: readonly string[]): Promise<Addon> {
  const loading = loaded.get(file) ?? compileModule(file);
  loaded.set(file, loading);
  const machines = await loading;
  return {
    open(...parameters) {
      const machine = machines.find(({ hasRoom }) => hasRoom) ?? new Machine(machines[0].module);
      if (!machines.includes(machine)) machines.push(machine);
      return machine.open(parameters, paths);
    },
  };
}
