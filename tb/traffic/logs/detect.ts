import { HEAD_SIZE, type Input, type InputHead } from '../input.js';
import { headText } from '../text-lines.js';
import { TrafficError } from '../traffic-error.js';
import { ASC } from './asc.js';
import { BLF, isBlf } from './blf.js';
import { CANDUMP_LOG } from './candump-log.js';
import { CANDUMP_SCREEN } from './candump-screen.js';
import { FRAME_LIST } from './frame-list.js';
import { isMdf, MF4 } from './mf4.js';
import { PYTHON_CAN_CSV } from './python-can-csv.js';
import { isSqlite, PYTHON_CAN_SQLITE } from './python-can-sqlite.js';
import { PYTHON_CAN_TEXT } from './python-can-text.js';
import { headLines, type TextSyntax, textFormat } from './text-format.js';
import { TRC } from './trc.js';
import type { LogFormat } from './types.js';

const SYNTAXES: readonly TextSyntax[] = [
  CANDUMP_LOG,
  CANDUMP_SCREEN,
  ASC,
  TRC,
  PYTHON_CAN_CSV,
  PYTHON_CAN_TEXT,
  FRAME_LIST,
];

const BINARY_FORMATS: readonly [LogFormat, (head: Uint8Array) => boolean][] = [
  [BLF, isBlf],
  [MF4, isMdf],
  [PYTHON_CAN_SQLITE, isSqlite],
];

const UNPACK = 'unpack it first; only gzip is read directly';
const CONVERT = 'convert it to BLF, ASC or a candump log';
/** Matched against the first bytes, read as Latin-1. */
const UNSUPPORTED: readonly [magics: string[], what: string, advice: string][] = [
  [
    ['\xd4\xc3\xb2\xa1', '\xa1\xb2\xc3\xd4', '\x4d\x3c\xb2\xa1', '\xa1\xb2\x3c\x4d'],
    'a pcap file',
    CONVERT,
  ],
  [['\n\r\r\n'], 'a pcapng file', CONVERT],
  [['PK\x03\x04'], 'a zip archive', UNPACK],
  [['7z\xbc\xaf'], 'a 7-Zip archive', UNPACK],
  [['Rar!\x1a'], 'a RAR archive', UNPACK],
  [['BZh'], 'a bzip2 file', UNPACK],
  [['\xfd7zXZ'], 'an xz file', UNPACK],
  [['\x28\xb5\x2f\xfd'], 'a Zstandard file', UNPACK],
  [['\x1f\x8b'], 'a file that was gzipped twice', 'unpack it once'],
  [['\xff\xfe\0\0', '\0\0\xfe\xff'], 'UTF-32 text', 'save it as UTF-8'],
  [['***BUSMASTER'], 'a BUSMASTER log', CONVERT],
];
const TAR_MAGIC_OFFSET = 257;

function unsupportedKind({ head }: InputHead): string | undefined {
  const start = Buffer.from(head.subarray(0, 512)).toString('latin1');
  if (start.startsWith('ustar', TAR_MAGIC_OFFSET))
    return `a tar archive, which is not supported: ${UNPACK}`;
  const match = UNSUPPORTED.find(([magics]) => magics.some((magic) => start.startsWith(magic)));
  return match && `${match[1]}, which is not supported: ${match[2]}`;
}

/** The syntax that most lines show, so that a title which quotes another does not decide. */
function likeliest(lines: string[], shows: (syntax: TextSyntax, line: string) => boolean) {
  const votes = SYNTAXES.map((syntax) => lines.filter((line) => shows(syntax, line)).length);
  const most = Math.max(...votes);
  return most > 0 ? SYNTAXES[votes.indexOf(most)] : undefined;
}

/** Tells a log's format from its first bytes. */
export function logFormatOf(input: InputHead): LogFormat | undefined {
  const binary = BINARY_FORMATS.find(([, shows]) => shows(input.head));
  if (binary) return binary[0];
  if (unsupportedKind(input)) return undefined;
  const lines = headLines(headText(input));
  const syntax =
    likeliest(lines, (each, line) => each.isSignature(line)) ??
    // A short file whose every frame is malformed still deserves a line and a cause.
    likeliest(lines.slice(0, 3), (each, line) => each.resemblesFrame(line));
  return syntax && textFormat(syntax);
}

/** Says why an input has no format. `others` names what the caller reads besides logs. */
export function unknownFormatError(input: Input, others: readonly string[] = []): TrafficError {
  const kind = unsupportedKind(input);
  if (kind) return new TrafficError(`${input.name} is ${kind}`);
  if (input.isCutOff)
    return new TrafficError(`${input.name}: the gzip data is cut off before any frame`);
  const isShort = input.head.length < HEAD_SIZE;
  const text = headText(input);
  if (isShort && text.trim() === '') return new TrafficError(`${input.name} is empty`);
  const formats = [...SYNTAXES, ...BINARY_FORMATS.map(([format]) => format)];
  const known = [...formats.map(({ name }) => name), ...others].join(', ');
  const where = isShort ? '' : `, to judge by its first ${HEAD_SIZE >> 10} KiB`;
  const hint = isShort || text.includes('\n') ? '' : ', which hold no line end';
  return new TrafficError(
    `${input.name} is in no known format${where}${hint}. Known are: ${known}`,
  );
}
