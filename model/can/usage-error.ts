/** A frame, rate or bit timing that the user got wrong. */
export class CanUsageError extends Error {
  override readonly name = 'CanUsageError';
  readonly isUsageError = true;
}

const LONGEST_QUOTE = 160;

/** The user's text as it appears in a message: escaped, and cut short if it is huge. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}
