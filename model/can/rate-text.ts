import { CanUsageError, quote } from './usage-error.js';

const NUMBER = String.raw`(\d{1,12}(?:\.\d{0,12})?|\.\d{1,12})`;
const BITRATE = new RegExp(`^${NUMBER} ?([km]?)(?:bit/s|b/s|bps)?$`, 'i');
const SAMPLE_POINT = new RegExp(`^${NUMBER} ?(%?)$`);
const EXPONENTS: Record<string, number> = { '': 0, k: 3, m: 6, '%': -2 };

/** Reads `500k`, `2M` or `500000` as bit/s. */
export function parseBitrate(text: string): number {
  const bitrate = scaled(BITRATE, text);
  if (bitrate > 0) return bitrate;
  throw new CanUsageError(
    `Bad bit rate ${quote(text)}: write a rate above 0, such as 500k, 2M or 500000`,
  );
}

/** Reads `80%` or `0.8` as a fraction of the bit. */
export function parseSamplePoint(text: string): number {
  const samplePoint = scaled(SAMPLE_POINT, text);
  if (samplePoint > 0 && samplePoint < 1) return samplePoint;
  throw new CanUsageError(
    `Bad sample point ${quote(text)}: write a point inside the bit, such as 80% or 0.8`,
  );
}

/** Scales in decimal, since 33.3 * 1000 is not 33300. NaN if the text does not match. */
function scaled(pattern: RegExp, text: string): number {
  const match = pattern.exec(text.trim());
  return match ? Number(`${match[1]}e${EXPONENTS[match[2].toLowerCase()]}`) : Number.NaN;
}
