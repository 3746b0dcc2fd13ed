// A process that compiles a design: build-and-die.ts OPTIONS [die]. It must lead its process group.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Cache } from '../cache/cache.js';
import { compile } from '../index.js';

const [options, fate] = process.argv.slice(2);
const scratch = join(new Cache().root, 'scratch');

/** The build then has an entry that lacks its binary, and its compilers are at work. */
function isHalfDone(): boolean {
  const builds = existsSync(scratch) ? readdirSync(scratch) : [];
  return builds.some((name) => existsSync(join(scratch, name, 'loop0.cpp')));
}

if (fate === 'die') setInterval(() => isHalfDone() && process.kill(0, 'SIGKILL'), 5).unref();
await compile({ ...JSON.parse(options), onProgress: console.log });
