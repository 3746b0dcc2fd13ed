// The ports over the last cycles before a failure, as a wave viewer would show them.
import { type Markup, markup, type Part } from '../base/markup.js';
import type { PortChanges, PortHistory } from '../results/failure.js';
import { formatTime } from '../sim/time.js';
import { chunks, counted, folded, narrow, table } from './elements.js';

const WIDTH = 1152;
const LETTER_WIDTH = 6.7;
const ROW_HEIGHT = 22;
/** From the top of a row. */
const Y = { high: 4, middle: 11, text: 15, low: 18 };
const AXIS_HEIGHT = 22;
/** The last values get this much room after the failure, so that a change at that instant shows. */
const TAIL = 24;
/** Changes that lie closer than this are drawn as one shaded block. */
const NARROWEST = 3;
const LONGEST_NAME = 32;
const LONGEST_VALUE = 18;
/** Each block of rows has its own time axis. */
const ROWS_PER_AXIS = 24;
/** With more ports than this, those that never change are listed and not drawn. */
const PORTS_ALL_DRAWN = 16;

interface Scale {
  readonly start: number;
  readonly end: number;
  /** Where the waves begin, and where the failure is. */
  readonly left: number;
  readonly right: number;
  xOf(time: number): number;
}

/** A stretch with one value, or without one if it changes too fast to draw. */
interface Stretch {
  readonly from: number;
  to: number;
  readonly time: number;
  value?: string;
}

/** Keeps both ends, since names often differ at their ends and values at either. */
function shortened(text: string, length: number): string {
  const letters = [...text];
  if (letters.length <= length) return text;
  if (length < 3) return '';
  const head = Math.floor((length - 1) / 2);
  return `${letters.slice(0, head).join('')}…${letters.slice(head + 1 - length).join('')}`;
}

/** Of the changes at one instant, only the last shows. */
function settled({ changes }: PortChanges): PortChanges['changes'] {
  return changes
    .filter(([time], at) => time !== changes[at + 1]?.[0])
    .map(([time, value]) => [time, value.replace(/^0+(?=.)/, '').toUpperCase()] as const)
    .filter(([, value], at, all) => value !== all[at - 1]?.[1]);
}

const lastValue = ({ changes }: PortChanges): string => changes.at(-1)?.[1] ?? '';

function scaleOf({ start, end }: PortHistory, ports: readonly PortChanges[]): Scale {
  const room = (textOf: (port: PortChanges) => string, least: number, most: number): number => {
    const longest = Math.max(least, ...ports.map((port) => textOf(port).length));
    return Math.round(Math.min(longest, most) * LETTER_WIDTH) + 12;
  };
  const left = room(({ name }) => name, 4, LONGEST_NAME);
  const right = WIDTH - TAIL - room(lastValue, 8, LONGEST_VALUE);
  const xOf = (time: number): number => {
    const share = end > start ? Math.min(Math.max((time - start) / (end - start), 0), 1) : 0;
    return Math.round(10 * (left + share * (right - left))) / 10;
  };
  return { start, end, left, right, xOf };
}

function stretchesOf({ changes }: PortChanges, { xOf, right }: Scale): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [at, [time, value]] of changes.entries()) {
    const from = xOf(time);
    const to = at + 1 < changes.length ? xOf(changes[at + 1][0]) : right + TAIL;
    const before = stretches.at(-1);
    const isNarrow = to - from < NARROWEST;
    if (isNarrow && before && (before.value === undefined || before.to - before.from < NARROWEST)) {
      before.to = to;
      before.value = undefined;
    } else stretches.push({ from, to, time, value });
  }
  return stretches;
}

function denseBlock({ from, to }: Stretch): Markup {
  return markup`<path class="dense" d="M${from} ${Y.high}H${to}V${Y.low}H${from}z"><title>Too many changes to draw</title></path>`;
}

function bitWave(stretches: readonly Stretch[]): Markup {
  const steps = stretches.map(({ from, to, value }, at) => {
    const y = value === '1' ? Y.high : Y.low;
    return at === 0 ? `M${from} ${y}H${to}` : `V${y}H${to}`;
  });
  const highs = stretches
    .filter(({ value }) => value === '1')
    .map(({ from, to }) => `M${from} ${Y.high}H${to}V${Y.low}H${from}z`);
  return markup`<path class="high" d="${highs}"/><path class="wave" d="${steps}"/>`;
}

function busValue({ from, to, time, value = '' }: Stretch): Markup {
  const slant = Math.min(2, (to - from) / 2);
  const [a, b] = [from + slant, to - slant].map((x) => x.toFixed(1));
  const text = shortened(value, Math.floor((to - from - 4) / LETTER_WIDTH));
  return markup`<g><title>${value} from ${formatTime(time)}</title>\
<path class="bus" d="M${from} ${Y.middle}L${a} ${Y.high}H${b}L${to} ${Y.middle}L${b} ${Y.low}H${a}z"/>\
${text !== '' && markup`<text x="${((from + to) / 2).toFixed(1)}" y="${Y.text}">${text}</text>`}</g>`;
}

function row(port: PortChanges, place: number, scale: Scale): Markup {
  const stretches = stretchesOf(port, scale);
  const steady = stretches.filter(({ value }) => value !== undefined);
  const dense = stretches.filter(({ value }) => value === undefined);
  const { name, width } = port;
  const value = lastValue(port);
  return markup`<g class="port" transform="translate(0 ${AXIS_HEIGHT + place * ROW_HEIGHT})">\
<rect width="${WIDTH}" height="${ROW_HEIGHT}"/>\
<text class="label" x="${scale.left - 8}" y="${Y.text}">${shortened(name, LONGEST_NAME)}<title>${name}, ${counted(width, 'bit')}</title></text>\
${width === 1 ? bitWave(stretches) : steady.map(busValue)}${dense.map(denseBlock)}\
<text class="last" x="${scale.right + TAIL + 8}" y="${Y.text}">${shortened(value, LONGEST_VALUE)}<title>${value}</title></text></g>\n`;
}

/** The rising edges of the fastest single bit that changes at an even pace and can be drawn. */
function clockEdges(ports: readonly PortChanges[], { xOf }: Scale): number[] {
  const clocks = ports
    .filter(({ width }) => width === 1)
    .map(({ changes }) =>
      changes
        .slice(1)
        .filter(([, value]) => value === '1')
        .map(([time]) => time),
    )
    .filter((times) => {
      const isEven = times.every(
        (time, at) => at < 2 || Math.abs(time - 2 * times[at - 1] + times[at - 2]) <= 1,
      );
      return times.length >= 2 && isEven && xOf(times[1]) - xOf(times[0]) >= 2 * NARROWEST;
    });
  return clocks.sort((a, b) => b.length - a.length)[0] ?? [];
}

/** Without a clock, the grid follows round times. */
function roundTimes({ start, end }: Scale): number[] {
  const step = 10 ** Math.max(Math.floor(Math.log10((end - start) / 3)), 0);
  const first = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, at) => (first + at) * step);
}

function axis(times: readonly number[], scale: Scale, height: number): Markup {
  const { xOf, right, end } = scale;
  const gap =
    (Math.max(...[end, ...times].map((time) => formatTime(time).length)) + 2) * LETTER_WIDTH;
  let next = right;
  const labels = times.toReversed().map((time) => {
    if (next - xOf(time) < gap || xOf(time) < gap / 2) return undefined;
    next = xOf(time);
    return markup`<text class="levels" x="${next}" y="12">${formatTime(time)}</text>`;
  });
  const lines = times.map((time) => `M${xOf(time)} ${AXIS_HEIGHT - 5}V${height}`);
  return markup`<path class="grid" d="${lines}"/>${labels}\
<text class="finding" x="${right}" y="12">${formatTime(end)}</text>`;
}

function valueTable(ports: readonly PortChanges[]): Part {
  return narrow(
    table(ports, [
      { title: 'Port', kind: 'text', cell: (port) => markup`<code>${port.name}</code>` },
      { title: 'Value', kind: 'text', cell: (port) => markup`<code>${lastValue(port)}</code>` },
    ]),
  );
}

export function timingDiagram(history: PortHistory): Part {
  const ports = history.signals.map((port) => ({ ...port, changes: settled(port) }));
  if (ports.length === 0) return undefined;
  const isDrawn = ({ changes }: PortChanges): boolean =>
    changes.length > 1 || ports.length <= PORTS_ALL_DRAWN;
  const [drawn, steady] = [ports.filter(isDrawn), ports.filter((port) => !isDrawn(port))];
  const wide = drawn.filter((port) => lastValue(port).length > LONGEST_VALUE);
  const scale = scaleOf(history, drawn);
  const edges = clockEdges(drawn, scale);
  const times = edges.length > 0 ? edges : history.end > history.start ? roundTimes(scale) : [];
  const title = `The ports from ${formatTime(history.start)} to ${formatTime(history.end)}`;
  const axes = Math.ceil(drawn.length / ROWS_PER_AXIS);
  const blocks = chunks(drawn, Math.ceil(drawn.length / axes) || 1).map((some) => {
    const height = AXIS_HEIGHT + some.length * ROW_HEIGHT;
    return markup`<svg class="timing" role="img" aria-label="${title}" viewBox="0 0 ${WIDTH} ${height + 6}">
${axis(times, scale, height)}\n${some.map((port, place) => row(port, place, scale))}\
<path class="instant" d="M${scale.right} ${AXIS_HEIGHT - 5}V${height}"/></svg>`;
  });
  const values = steady.map(
    (port) => markup`<span class="chip">${port.name} = <b>${lastValue(port)}</b></span>`,
  );
  return markup`<figure><figcaption>${title}</figcaption><div class="scroll">${blocks}</div>
<small>The dashed line is the failure, and the last values are on the right. Values are hexadecimal; point at one to see all of it.</small>
${steady.length > 0 && folded(`${counted(steady.length, 'port')} did not change`, markup`<div class="chips steady">${values}</div>`, true)}
${wide.length > 0 && folded('The last values of the wide ports', valueTable(wide))}</figure>\n`;
}
