/** Upper-case digits without a prefix, padded to `digits`. */
export function hexDigits(value: number | bigint, digits = 1): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

/** As a bus or a scoreboard shows a value: `0x1f`. A negative one stays decimal. */
export function hex(value: number | bigint): string {
  return value >= 0 ? `0x${value.toString(16)}` : `${value}`;
}
