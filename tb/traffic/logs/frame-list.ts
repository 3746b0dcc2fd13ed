import { COMMENT, cansendEntry, couldGoOn } from './cansend-notation.js';
import type { TextSyntax } from './text-format.js';
import { Words } from './words.js';

/** One frame a line, as `cansend` takes them and `replay` prints them. */
export const FRAME_LIST: TextSyntax = {
  name: 'frame list',
  isSignature: (line) =>
    /^(?:[0-9a-f]{3}|[0-9a-f]{8})#[#r\d.:_a-f]*(?:\s+(?:#|;|\/\/).*)?$/i.test(line),
  resemblesFrame: (line) =>
    /^(?:(?=[a-f]*\d)[0-9a-f]+\s*#|\w*\d\w*#\S*$|(?=\d*[a-f])\d[0-9a-f]{7}\S?$|\w*##?(?:(?:[0-9a-f]{2})+|r\d?)$)/i.test(
      line,
    ) || /^\d(?:[0-9a-f]{2}|[0-9a-f]{7})\W?(?:\s?[0-9a-f]{2})+$/i.test(line),
  sampleWords: ['00000000#', '#00'],
  parser() {
    let word = '';
    return {
      parse(line) {
        if (COMMENT.test(line)) return undefined;
        const words = new Words(line);
        word = words.take('the frame');
        const entry = cansendEntry(word);
        if (!/^(?:#|;|\/\/)/.test(words.peek())) words.end('the frame');
        return entry;
      },
      ending: (entry) =>
        entry?.kind === 'frame' && couldGoOn(word, entry.frame) ? 'doubtful' : 'whole',
    };
  },
};
