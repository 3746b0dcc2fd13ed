// Accellera's UCIS 1.0 interchange format, with one bin for each item.

import { groupBy } from '../base/group-by.js';
import { escapeXml } from '../base/markup.js';
import type { CoverageKind, MergedItem } from './types.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** The instance that holds the covergroups, which belong to no part of the RTL. */
const BENCH = 'bench';

function element(tag: string, attributes: Attributes, ...children: (string | string[])[]): string {
  const settings = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeXml(value)}"`,
  );
  const content = children.flat().join('');
  return `<${tag}${settings.join('')}${content === '' ? '/>' : `>${content}</${tag}>\n`}`;
}

const named = (name: string) => ({ name, key: name });
const contents = (item: MergedItem) => element('contents', { coverageCount: item.hits });

/** A waived item keeps its count of 0, and carries its reason. */
function waiverOf({ waiver }: MergedItem): string {
  return waiver ? element('userAttr', { key: 'waiver', type: 'str' }, escapeXml(waiver)) : '';
}

function bin(tag: string, item: MergedItem): string {
  return element(tag, { alias: item.name }, contents(item), waiverOf(item));
}

function stateMachine([register, items]: [string | undefined, MergedItem[]]): string {
  const states = items.filter(({ kind }) => kind === 'state');
  const arcs = items.filter(({ kind }) => kind === 'arc');
  const ends = (arc: MergedItem) =>
    arc.name.split(' -> ').map((state) => element('state', {}, escapeXml(state)));
  return element(
    'fsm',
    { name: register },
    states.map((state) => element('state', { stateName: state.name }, bin('stateBin', state))),
    arcs.map((arc) => element('stateTransition', {}, ends(arc), bin('transitionBin', arc))),
  );
}

function coverpoint([name, bins]: [string, MergedItem[]]): string {
  const binOf = (item: MergedItem, index: number) =>
    element(
      'coverpointBin',
      { ...named(item.name), type: 'bins' },
      element('range', { from: index, to: index }, contents(item)),
      waiverOf(item),
    );
  return element('coverpoint', named(name), element('options', {}), bins.map(binOf));
}

function cross([name, bins]: [string, MergedItem[]], points: Map<string, MergedItem[]>): string {
  const axes = Object.keys(bins[0].cross ?? {});
  const indices = (item: MergedItem) =>
    axes.map(
      (axis) => points.get(axis)?.findIndex(({ name }) => name === item.cross?.[axis]) ?? -1,
    );
  const binOf = (item: MergedItem) =>
    element(
      'crossBin',
      named(item.name),
      indices(item).map((index) => element('index', {}, String(index))),
      contents(item),
      waiverOf(item),
    );
  return element(
    'cross',
    named(name),
    element('options', {}),
    // Readers refuse a cross that names anything but a point of its group.
    axes
      .filter((axis) => points.has(axis))
      .map((axis) => element('crossExpr', {}, escapeXml(axis))),
    bins.map(binOf),
  );
}

class UcisWriter {
  readonly files: readonly string[];

  constructor(items: readonly MergedItem[]) {
    this.files = [...new Set([BENCH, ...items.map(({ file = BENCH }) => file)])];
  }

  instance(name: string, items: readonly MergedItem[]): string {
    const only = (...kinds: CoverageKind[]) => items.filter(({ kind }) => kinds.includes(kind));
    const section = (tag: string, parts: string[]) => (parts.length ? element(tag, {}, parts) : '');
    const signals = groupBy(only('toggle'), (bit) => bit.name.replace(/\[.*/, ''));
    const decisions = groupBy(only('branch'), ({ file, line }) => `${file}:${line}`);
    const machines = groupBy(only('state', 'arc'), ({ point }) => point);
    const groups = groupBy(only('functional'), ({ scope }) => scope);
    return element(
      'instanceCoverages',
      { ...named(name), moduleName: name },
      this.place('id', items[0]),
      section('toggleCoverage', [...signals].map(this.signal)),
      section('blockCoverage', only('line').map(this.statement)),
      section('branchCoverage', [...decisions].map(this.decision)),
      section('fsmCoverage', [...machines].map(stateMachine)),
      section('covergroupCoverage', [...groups].map(this.covergroup)),
    );
  }

  private place(tag: string, { file = BENCH, line = 1 }: Partial<MergedItem> = {}): string {
    return element(tag, { file: this.files.indexOf(file) + 1, line, inlineCount: 1 });
  }

  private readonly signal = ([name, bits]: [string, MergedItem[]]): string => {
    const toggle = (bit: MergedItem) => element('toggle', { from: 0, to: 1 }, bin('bin', bit));
    const parts = bits.map((bit) => element('toggleBit', named(bit.name), toggle(bit)));
    return element('toggleObject', named(name), this.place('id', bits[0]), parts);
  };

  private readonly statement = (item: MergedItem): string =>
    element('statement', { alias: item.name }, this.place('id', item), bin('bin', item));

  private readonly decision = ([branchExpr, arms]: [string, MergedItem[]]): string =>
    element(
      'statement',
      { statementType: 'if', branchExpr },
      this.place('id', arms[0]),
      arms.map((arm) => element('branch', {}, this.place('id', arm), bin('branchBin', arm))),
    );

  private readonly covergroup = ([name, bins]: [string, MergedItem[]]): string => {
    const byPoint = (isCross: boolean) =>
      groupBy(
        bins.filter((item) => (item.cross !== undefined) === isCross),
        ({ point = name }) => point,
      );
    const points = byPoint(false);
    const places = ['cginstSourceId', 'cgSourceId'].map((tag) => this.place(tag, bins[0]));
    return element(
      'cgInstance',
      named(name),
      element('options', {}),
      element('cgId', { cgName: name, moduleName: bins[0].file ? name : BENCH }, places),
      [...points].map(coverpoint),
      [...byPoint(true)].map((entry) => cross(entry, points)),
    );
  };
}

export function ucisXml(items: readonly MergedItem[], written = new Date()): string {
  const writer = new UcisWriter(items);
  const date = written.toISOString().slice(0, 19);
  // A cover statement has a file, and stays with its instance.
  const instances = groupBy(items, ({ kind, scope, file }) =>
    kind === 'functional' && file === undefined ? BENCH : scope,
  );
  // The schema asks for at least one instance.
  if (instances.size === 0) instances.set(BENCH, []);
  const history = element('historyNodes', {
    historyNodeId: 0,
    logicalName: 'merged',
    testStatus: 'true',
    date,
    toolCategory: 'UCIS:Merge',
    ucisVersion: '1.0',
    vendorId: 'canbench',
    vendorTool: 'canbench',
    vendorToolVersion: '',
  });
  const root = element(
    'UCIS',
    { ucisVersion: '1.0', writtenBy: 'canbench', writtenTime: date },
    writer.files.map((fileName, index) => element('sourceFiles', { fileName, id: index + 1 })),
    history,
    [...instances].map(([name, inside]) => writer.instance(name, inside)),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}`;
}
