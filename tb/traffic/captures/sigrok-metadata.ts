import { quote } from '../../../model/can/usage-error.js';
import type { CaptureSignal } from './types.js';

export interface SigrokMetadata {
  /** The name of the part with the samples, or the stem of several. */
  readonly captureFile: string;
  readonly sampleRate: number;
  /** Bytes in a sample. */
  readonly unitSize: number;
  /** A signal's net is the number of its bit in a sample. */
  readonly signals: readonly CaptureSignal[];
}

const MAX_UNIT_SIZE = 1024;
const RATE = /^(\d+(?:[.,]\d+)?)\s*([kmg]?)(?:hz)?$/i;
const EXPONENTS: Record<string, number> = { '': 0, k: 3, m: 6, g: 9 };

/** The keys of the first device that has logic samples. */
function deviceOf(text: string): Map<string, string> | undefined {
  const sections = text.split(/^\[.*\]\s*$/m).map((section) => {
    const pairs = [...section.matchAll(/^([^=\n]+)=(.*)$/gm)];
    return new Map(pairs.map(([, key, value]) => [key.trim().toLowerCase(), value.trim()]));
  });
  return sections.find((keys) => keys.has('capturefile'));
}

export function parseMetadata(text: string, refuse: (cause: string) => never): SigrokMetadata {
  const device =
    deviceOf(text) ?? refuse('it has no logic channels, and analog ones are not supported');
  const rateText = device.get('samplerate') ?? refuse('it gives no sample rate');
  const [, number, prefix = ''] = RATE.exec(rateText) ?? [];
  const sampleRate = Number(`${number?.replace(',', '.')}e${EXPONENTS[prefix.toLowerCase()]}`);
  if (!(sampleRate > 0 && sampleRate < Infinity)) refuse(`${quote(rateText)} is not a sample rate`);

  const sizeText = device.get('unitsize') ?? '1';
  const unitSize = /^\d+$/.test(sizeText) ? Number(sizeText) : 0;
  if (unitSize < 1 || unitSize > MAX_UNIT_SIZE) {
    refuse(`the unit size is ${quote(sizeText)}, not a number from 1 to ${MAX_UNIT_SIZE}`);
  }
  const signals = [...device].flatMap(([key, name]) => {
    const bit = Number(/^probe(\d+)$/.exec(key)?.[1]) - 1;
    const path = name.replaceAll('\\s', ' ');
    return bit >= 0 && bit < 8 * unitSize ? [{ path, net: `${bit}`, width: 1 }] : [];
  });
  return { captureFile: device.get('capturefile') ?? '', sampleRate, unitSize, signals };
}
