// Inputs that exist only to show in the waves.
import { FIELDS } from '../../../model/can/index.js';

export const STUFF_KINDS = ['none', 'dynamic', 'fixed'] as const;

export const PROBE_WIDTHS = {
  frame_field: Math.ceil(Math.log2(FIELDS.length)),
  frame_bit: 10,
  frame_stuff: 2,
} as const;

/**
 * Adds the ports to the text of `top`, and moves no line. A wrapper would not do: the values that
 * registers start with come from their paths. Undefined if the ports are not declared in the header.
 */
export function withProbePorts(source: string, top: string): string | undefined {
  const code = source.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => ' '.repeat(comment.length));
  const header = new RegExp(`\\bmodule\\s+${top}\\b[^;]*?(?=\\b(?:input|output)\\b)`).exec(code);
  if (!header) return undefined;
  const at = header.index + header[0].length;
  const ports = Object.entries(PROBE_WIDTHS).map(
    ([name, width]) => `input wire [${width - 1}:0] ${name}, `,
  );
  return source.slice(0, at) + ports.join('') + source.slice(at);
}
