#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../dist/tb/cli/main.js', import.meta.url);
if (existsSync(main)) {
  await import(main.href);
} else {
  console.error('canbench: this checkout is not built yet. Run `make build` in it.');
  process.exitCode = 2;
}
