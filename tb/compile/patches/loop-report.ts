// Makes a loop that does not settle name its signals. Verilator's own message has at most the top
// module, but its debugging code knows which signal each trigger watches, and its warnings know
// where those are declared.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GeneratedSources } from './generated-sources.js';
import type { Patch } from './patch.js';

const GIVING_UP =
  /VL_FATAL_MT\("([^"]*)", (\d+), "", "(?:DIDNOTCONVERGE: )?([^"]*) region did not converge[^"]*"\)/g;
/** In the plain mode of 5.052, the limit is in the runtime, which calls this before it gives up. */
const LAST_WORDS = /void Vtop::dumpTriggers(\w+)\(\) \{/g;
const TRIGGER_LIST =
  /^VL_ATTR_COLD void Vtop___024root___dump_triggers__(\w+)\(.*\{\n[\s\S]*?^\}/gm;
/** A signal in a loop, or one that a block waits on for any change. */
const WATCHED = /trigger index (\d+) is active: @\((?:\[(?:hybrid|changed)\])? (.*?)\)\\n"/g;
const REGIONS: Readonly<Record<string, string>> = {
  Settle: 'stl',
  'Input combinational': 'ico',
  Active: 'act',
  NBA: 'nba',
};

const MOST_SIGNALS_NAMED = 5;

type Place = readonly [file: string, line: string];

interface Suspect {
  readonly name: string;
  /** C++ that is true if the signal changed in the last round. */
  readonly hasChanged: string;
  readonly place?: Place;
}

/** For a Verilator whose message has no place. The top module comes first in its syntax tree. */
function placeOfTop(folder: string): Place {
  const read = (name: string) => readFileSync(join(folder, 'tree', name), 'utf8');
  const [, id, line] = /"type":"MODULE".*?"loc":"(\w+),(\d+)/.exec(read('Vtop.tree.json')) ?? [];
  const file = new RegExp(`"${id}": *\\{"filename":"([^"]*)"`).exec(read('Vtop.tree.meta.json'));
  return file ? [file[1], line] : ['', '0'];
}

function isTriggered(sources: GeneratedSources, region: string): (index: number) => string {
  const triggers = `vlSelf->__V${region}Triggered`;
  if (sources.has(/Triggered\.at\(/)) return (index) => `${triggers}.at(${index})`;
  const [open, close] = sources.has(/Triggered\.word\(/) ? ['.word(', ')'] : ['[', ']'];
  return (index) => `${triggers}${open}${index >> 6}${close} >> ${index & 63} & 1`;
}

/** Verilator has a name of its own for a port that is connected to part of a vector. */
const asInRtl = (name: string) => name.replace(/__Vcell(?:out|inp)__(.+?)__/, '$1.');

function suspectsIn(sources: GeneratedSources, region: string, warnings: string): Suspect[] {
  const warned = warnings.matchAll(/^%Warning-UNOPTFLAT: (.*?):(\d+):\d+: .*'(.*)'$/gm);
  const places = new Map<string, Place>([...warned].map(([, ...at]) => [at[2], [at[0], at[1]]]));
  const lists = new Map(sources.matches(TRIGGER_LIST).map(([list, owner]) => [owner, list]));
  // Newer versions have one list for the regions that share their triggers.
  const list = lists.get(region) ?? (region === 'nba' ? lists.get('act') : '') ?? '';
  const test = isTriggered(sources, region);
  return [...list.matchAll(WATCHED)].map(([, index, signals]) => {
    const names = signals.split(/ or (?:\[\w+\])? ?/);
    const place = names.map((name) => places.get(name)).find(Boolean);
    return { name: names.map(asInRtl).join(' or '), hasChanged: test(Number(index)), place };
  });
}

/** Fails at the first signal that has a place, or else at the top module. */
function report(suspects: readonly Suspect[], top: Place): string[] {
  const fail = ([file, line]: Place) => `VL_FATAL_MT("${file}", ${line}, "", what.c_str());`;
  return [
    'std::string what = "a combinational loop does not settle";',
    'int named = 0;',
    ...suspects.map(
      ({ name, hasChanged }) =>
        `if ((${hasChanged}) && named++ < ${MOST_SIGNALS_NAMED}) ` +
        `what += named == 1 ? ", through ${name}" : ", ${name}";`,
    ),
    ...suspects.flatMap(({ hasChanged, place }) =>
      place ? [`if (${hasChanged}) ${fail(place)}`] : [],
    ),
    fail(top),
  ];
}

export const loopReport: Patch = {
  name: 'loop report',
  purpose: 'messages',
  isNeeded: ({ sources }) => sources.has(/converge/i),
  apply({ sources, warnings }) {
    const reports = new Map<string, string>();
    let top: Place | undefined;
    const reporter = (title: string, file: string, line: string, root: string) => {
      top ??= file ? [file, line] : placeOfTop(sources.folder);
      const name = `canbench_report_loop_${title.replace(/\W/g, '_')}`;
      const body = report(REGIONS[title] ? suspectsIn(sources, REGIONS[title], warnings) : [], top);
      reports.set(name, `void ${name}(Vtop___024root* vlSelf) {\n${body.join('\n')}\n}\n`);
      return `{ void ${name}(Vtop___024root*); ${name}(${root}); }`;
    };
    if (sources.has(GIVING_UP)) {
      sources.replace(GIVING_UP, (_, file, line, title) => reporter(title, file, line, 'vlSelf'));
    } else {
      sources.mustReplace('the limit on loops', LAST_WORDS, (head, region) => {
        const title = Object.keys(REGIONS).find((key) => REGIONS[key] === region.toLowerCase());
        return head + reporter(title ?? region, '', '0', 'rootp');
      });
    }
    const destructor = /^Vtop___024root::~Vtop___024root\(\)/m;
    sources.appendBeside('the class of the design', destructor, [...reports.values()].join(''));
  },
};
