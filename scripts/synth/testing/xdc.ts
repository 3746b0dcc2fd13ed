// Reads the few forms of XDC that constraints/canfd.xdc uses, and holds them against a netlist.
import type { ClockName } from '../timing.js';
import { crosses, describePath, type Path, type Point } from './register-paths.js';

type Selector = (point: Point, pin: string) => boolean;

interface Exception {
  readonly text: string;
  readonly isFalsePath: boolean;
  readonly covers: (path: Path) => boolean;
}

const SET_CLOCK = /^set (\w+) \[get_clocks -of_objects \[get_pins \{(\S+)\/C\}\]\]$/;
const SET_PERIOD = /^set (\w+) \[get_property -min PERIOD \$(\w+)\]$/;
const OBJECTS = String.raw`\$\w+|\[get_(?:cells|pins)(?: -quiet)? \{\S+\}\]`;
const EXCEPTION = new RegExp(
  String.raw`^(?:set_false_path|set_max_delay(?: -quiet)? -datapath_only \$(\w+))` +
    `(?: -from (${OBJECTS}))?(?: -to (${OBJECTS}))?$`,
);

/** As in Vivado, brackets are literal and a star stays within one level. */
function globToRegExp(glob: string): RegExp {
  return new RegExp(`^${glob.replace(/[[\].]/g, '\\$&').replaceAll('*', '[^/]*')}$`);
}

function parse(xdc: string, paths: readonly Path[]): Exception[] {
  const variables = new Map<string, ClockName | undefined>();

  function clockIn(variable: string): ClockName {
    const clock = variables.get(variable);
    if (!clock) throw new Error(`$${variable} names no clock`);
    return clock;
  }

  function selector(objects: string | undefined): Selector {
    if (objects === undefined) return () => true;
    if (objects.startsWith('$')) {
      const clock = clockIn(objects.slice(1));
      return (point) => point.clock === clock;
    }
    const pattern = globToRegExp(objects.split(/[{}]/)[1]);
    const isPins = objects.startsWith('[get_pins');
    return ({ name }, pin) => pattern.test(isPins ? `${name}/${pin}` : name);
  }

  const lines = xdc.replace(/\s*\\\r?\n\s*/g, ' ').split(/\r?\n/);
  return lines.flatMap((text): Exception[] => {
    if (text === '' || text.startsWith('#')) return [];
    const [clock, period, exception] = [SET_CLOCK, SET_PERIOD, EXCEPTION].map((f) => f.exec(text));
    if (clock) variables.set(clock[1], paths.find(({ to }) => to.name === clock[2])?.to.clock);
    else if (period) variables.set(period[1], clockIn(period[2]));
    else if (!exception) throw new Error(`Not understood: ${text}`);
    if (!exception) return [];
    if (exception[1]) clockIn(exception[1]);
    const [from, to] = [selector(exception[2]), selector(exception[3])];
    const covers = (path: Path) => from(path.from, 'C') && to(path.to, path.pin);
    return [{ text, isFalsePath: !exception[1], covers }];
  });
}

/** Empty if the exceptions cover all the crossings and nothing else. */
export function constraintFaults(xdc: string, paths: readonly Path[]): string[] {
  const exceptions = parse(xdc, paths);
  const used = new Set<Exception>();
  const faults: string[] = [];
  for (const path of paths) {
    const matching = exceptions.filter((exception) => exception.covers(path));
    for (const exception of matching) used.add(exception);
    const report = (fault: string) => faults.push(`${fault}: ${describePath(path)}`);
    if (!crosses(path)) {
      if (matching.length > 0) report('exception within a domain');
    } else if (matching.length === 0) {
      report('unconstrained crossing');
    } else if (path.from.clock && path.to.clock && matching.some((e) => e.isFalsePath)) {
      report('false path between clocks');
    }
  }
  const unused = exceptions.filter((exception) => !used.has(exception));
  return [...faults, ...unused.map(({ text }) => `matches nothing: ${text}`)];
}
