import { writeFileSync } from 'node:fs';
import type { LevelChange } from '../../model/can/index.js';
import { onFile } from './traffic-error.js';

const PICOSECONDS_PER_STEP = 1000;

/** Saves a bus that starts recessive as the signal `can_rx`, in steps of 1 ns. */
export function writeVcd(path: string, changes: readonly LevelChange[], endTime: number): void {
  const stamp = (time: number): string => `#${Math.round(time / PICOSECONDS_PER_STEP)}`;
  const lines = [
    '$timescale 1 ns $end',
    '$scope module bus $end',
    '$var wire 1 ! can_rx $end',
    '$upscope $end',
    '$enddefinitions $end',
    '#0',
    '1!',
    ...changes.map(({ time, level }) => `${stamp(time)}\n${level}!`),
    stamp(endTime),
  ];
  onFile('write', path, () => writeFileSync(path, `${lines.join('\n')}\n`));
}
