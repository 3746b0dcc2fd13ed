// The text of a new bench's first test.
import { hex } from '../base/hex.js';
import { type BusBehaviour, IDLE_CYCLES, PERIOD_NS, startUpTitle, TIMEOUT_US } from './observe.js';
import type { PortRoles, SlavePort } from './port-roles.js';
import type { Survey } from './survey.js';

const MAX_ASSERTED_OUTPUTS = 32;
const LIBRARY_NAMES = ['ApbMaster', 'AxiLiteMaster', 'BusError', 'Clock', 'ns', 'simulate', 'us'];

const quoted = (text: string) => (/^[\w$ .-]*$/.test(text) ? `'${text}'` : JSON.stringify(text));
const pin = (name: string) =>
  /^[A-Za-z_][\w$]*$/.test(name) ? `dut.${name}` : `dut[${quoted(name)}]`;
const indented = (lines: readonly string[]) => lines.map((line) => line && `  ${line}`);

function literal(value: number | bigint): string {
  const digits = value < 10 ? `${value}` : hex(value);
  return typeof value === 'bigint' ? `${digits}n` : digits;
}

/** The same steps as `startUp` takes in observe.ts. */
function startUpText({ clocks, resets }: PortRoles): string[] {
  const period = `ns(${PERIOD_NS})`;
  if (clocks.length === 0) {
    return (resets.length > 0 ? [false, true, false] : [false]).flatMap((isActive) => [
      ...resets.map(
        ({ name, activeLow }) => `${pin(name)}.value = ${Number(isActive !== activeLow)};`,
      ),
      `await sim.timer(${period});`,
    ]);
  }
  const [main, ...others] = clocks.map((name) => `Clock.start(${pin(name)}, ${period});`);
  const pulses = resets.map(
    ({ name, activeLow }) => `clock.reset(${pin(name)}, { activeLow: ${activeLow} })`,
  );
  const waits =
    pulses.length > 1
      ? ['await Promise.all([', ...pulses.map((pulse) => `  ${pulse},`), ']);']
      : [`await ${pulses[0] ?? `clock.cycles(${IDLE_CYCLES})`};`];
  return [`const clock = ${main}`, ...others, ...waits];
}

function benchOf(body: readonly string[]): string {
  const used = ['dut', 'sim'].filter((name) => new RegExp(`\\b${name}[.[,]`).test(body.join('\n')));
  return `{ ${used.join(', ')} }`;
}

function simulationText(design: string, title: string, body: string[], call = 'test'): string[] {
  return [
    `${call}(`,
    `  ${quoted(title)},`,
    `  simulation(${design}, options, async (t, ${benchOf(body)}) => {`,
    ...indented(indented(body)),
    '  }),',
    ');',
  ];
}

function outputsTest(design: string, { roles, outputs }: Survey): string[] {
  return simulationText(design, startUpTitle(roles), [
    ...startUpText(roles),
    'await sim.settled();',
    '',
    '// What the design showed when this test was written. Check it against your specification.',
    ...outputs
      .slice(0, MAX_ASSERTED_OUTPUTS)
      .map(([name, value]) => `t.is(${pin(name)}.value, ${literal(value)});`),
  ]);
}

/** For a design without an output to look at. */
function noErrorTest(design: string, { roles }: Survey): string[] {
  const body = startUpText(roles);
  return [
    "test('the design starts without an error or a failed assertion', async (t) => {",
    `  const run = simulate(${design}, options, async (${benchOf(body)}) => {`,
    ...indented(indented(body)),
    '  });',
    '  await t.notThrowsAsync(run);',
    '});',
  ];
}

function busCheck(behaviour: BusBehaviour): [claim: string, ...lines: string[]] {
  const readsAs = (word: number) => `t.is(await host.read32(0), ${literal(word)});`;
  switch (behaviour.kind) {
    case 'stores': {
      const write = `await host.write32(0, ${literal(behaviour.word)});`;
      return ['reads back what was written', write, readsAs(behaviour.word)];
    }
    case 'constant':
      return ['has its known value', readsAs(behaviour.word)];
    case 'refuses':
      return [
        'answers with an error',
        'await t.throwsAsync(host.read32(0), { instanceOf: BusError });',
      ];
    default:
      return ['answers a read', 'await t.notThrowsAsync(host.read32(0));'];
  }
}

function busTest(design: string, roles: PortRoles, slave: SlavePort, behaviour: BusBehaviour) {
  const [claim, ...check] = busCheck(behaviour);
  const master = slave.protocol === 'APB' ? 'ApbMaster' : 'AxiLiteMaster';
  const port = `${slave.protocol} port ${slave.prefix}`.trimEnd();
  const mark = behaviour.kind === 'fails' ? 'NOT TESTED - ' : '';
  const title = `${mark}address 0 of the ${port} ${claim}`;
  const host = `const host = new ${master}(dut, ${quoted(slave.prefix)}, clock);`;
  const body = [...startUpText(roles), host, '', ...check];
  if (behaviour.kind !== 'fails') return simulationText(design, title, body);
  return [
    `// Skipped, because it failed when it was written: ${behaviour.reason.replace(/\s/g, ' ')}`,
    ...simulationText(design, title, body, 'test.skip'),
  ];
}

/** `module` is the typed module's file name, without its extension. */
export function firstTest(survey: Survey, module: string): string {
  const { exportName, roles, initialState } = survey;
  const design = [...LIBRARY_NAMES, 'Promise'].includes(exportName) ? 'Dut' : exportName;
  const tests = [
    survey.outputs.length > 0 ? outputsTest(design, survey) : noErrorTest(design, survey),
    ...survey.buses.map((behaviour, n) => busTest(design, roles, roles.slaves[n], behaviour)),
  ];
  const options =
    initialState === 'zero'
      ? [
          "// This design needs its state to start at 0. Without 'zero', state with no reset is random.",
          `const options = { timeout: us(${TIMEOUT_US}), initialState: 'zero' } as const;`,
        ]
      : [`const options = { timeout: us(${TIMEOUT_US}) };`];
  const code = [options, ...tests].map((lines) => lines.join('\n')).join('\n\n');
  const isUsed = (name: string) => new RegExp(`[ (]${name}(\\(|\\.start| })`).test(code);
  return [
    "import test from 'ava';",
    `import { ${LIBRARY_NAMES.filter(isUsed).join(', ')} } from 'canbench';`,
    ...(isUsed('simulation') ? ["import { simulation } from 'canbench/ava';"] : []),
    `import { ${design === exportName ? design : `${exportName} as Dut`} } from './${module}.js';`,
    '',
    code,
    '',
  ].join('\n');
}
