// What Yosys makes of the RTL. The tests share three runs, since each takes seconds.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { PARAMETER_SETS } from '../../model/canfd/parameter-sets.js';
import { PACKAGE_ROOT } from '../../tb/base/package-root.js';
import { alteredRtl, canbench } from '../../tb/cli/testing/run-cli.js';
import { memoriesOutsideBlockRam } from './resources.js';
import { type Analysis, analyse } from './testing/analyse.js';
import { crosses, describePath, type Path } from './testing/register-paths.js';
import { constraintFaults } from './testing/xdc.js';
import { readNetlist } from './yosys.js';

const XDC = readFileSync(join(PACKAGE_ROOT, 'constraints', 'canfd.xdc'), 'utf8');

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const defaultCore = once(() =>
  analyse({ parameters: {} }, [
    'prep',
    'write_verilog -noattr netlist.v',
    'opt -fast -mux_undef',
    'memory -nomap',
    'synth_xilinx -run map_memory:map_ffram',
    'write_json mapped.json',
  ]),
);

const mailboxCore = once(() => analyse({ parameters: PARAMETER_SETS['largest-mailbox'] }));

const faultyCore = once(() => {
  const faults = `logic held;
    always @* if (reg_write) held = wdata[0];
    assign reg_addr = addr[5:0] ^ 6'(held && can_status.tec[3]);`;
  const rtl = alteredRtl('common/canfd_core.sv', 'assign reg_addr = addr[5:0];', faults);
  return analyse({ rtl, parameters: PARAMETER_SETS['smallest-fifo'] });
});

/** The paths that leave a synchroniser's first flip-flop, which may be metastable. */
function fromFirstStages(paths: Path[]): string[] {
  const leaving = paths.filter(({ from }) => from.isSynchroniser && from.name.endsWith('[0]'));
  return leaving.map(describePath).sort();
}

const SYNCHRONISERS = [
  'u_core/u_can_reset/cdc_reset_q_reg',
  'u_core/u_exchange/cdc_reply_dst_q_reg',
  'u_core/u_exchange/cdc_request_dst_q_reg',
  'u_core/u_transfer/u_pins/cdc_pin_dst_q_reg',
  'u_host_reset/cdc_reset_q_reg',
];

const CORES: Record<string, () => Promise<Analysis>> = {
  default: defaultCore,
  'largest mailbox': mailboxCore,
};

for (const [name, core] of Object.entries(CORES)) {
  test.serial(`the ${name} core has no latch`, async (t) => {
    t.deepEqual((await core()).latches, []);
  });

  test.serial(`the constraints cover exactly the crossings of the ${name} core`, async (t) => {
    t.deepEqual(constraintFaults(XDC, (await core()).paths), []);
  });

  test.serial(`each synchroniser of the ${name} core has two flip-flops in a row`, async (t) => {
    const expected = SYNCHRONISERS.map((register) => `${register}[0] -> ${register}[1]/D`);
    t.deepEqual(fromFirstStages((await core()).paths), expected);
  });
}

test.serial('a planted latch is found', async (t) => {
  t.is((await faultyCore()).latches.length, 1);
});

test.serial('a planted unsynchronised crossing is found', async (t) => {
  const faults = constraintFaults(XDC, (await faultyCore()).paths);
  const source = 'u_core/u_transfer/u_protocol/u_fault_confinement/tec_o_reg[3]';
  t.true(faults.length > 0);
  t.true(faults.every((fault) => fault.startsWith(`unconstrained crossing: ${source} -> `)));
});

test.serial('no constraint can be left out', async (t) => {
  const crossings = (await defaultCore()).paths.filter(
    (path) => crosses(path) || path.to.name.includes('/cdc_'),
  );
  const constraints = XDC.match(/^set_(?:.*\\\n)*.*\n/gm) ?? [];
  t.true(constraints.length > 0);
  for (const constraint of constraints) {
    const [fault] = constraintFaults(XDC.replace(constraint, ''), crossings);
    t.regex(fault, /^unconstrained crossing/, constraint);
  }
});

test.serial('a stale, sweeping or unknown constraint is found', async (t) => {
  const { paths } = await defaultCore();
  const firstFault = (line: string) => constraintFaults(`${XDC}${line}\n`, paths)[0];
  t.regex(firstFault('set_false_path -to [get_cells {u_core/gone_reg}]'), /^matches nothing/);
  t.regex(firstFault('set_false_path -from $host_clock -to $can_clock'), /^false path between/);
  t.regex(firstFault('set_false_path -from $can_clock -to $x2_clock'), /^exception within/);
  t.throws(() => firstFault('set_clock_groups -asynchronous'), { message: /^Not understood/ });
  t.throws(() => firstFault('set_false_path -to $apb_clock'), { message: /names no clock/ });
});

test.serial('no asynchronous reset moves a read address, which can corrupt a RAM', async (t) => {
  const reads = (await defaultCore()).paths.filter(({ to }) => to.name.includes('/read_data_o_'));
  t.true(reads.length > 0);
  t.deepEqual(reads.filter(({ from }) => from.hasAsyncReset).map(describePath), []);
});

test.serial('the message memories go into block RAM', async (t) => {
  const { cells } = readNetlist(join((await defaultCore()).folder, 'mapped.json'));
  t.deepEqual(memoriesOutsideBlockRam(cells), []);
});

test.serial('the netlist passes the bench, so Yosys reads what the simulators read', async (t) => {
  const { folder } = await defaultCore();
  writeFileSync(join(folder, 'canfd.f'), 'netlist.v\n');
  const where = ['--rtl', folder, '--out', join(folder, 'report')];
  const result = await canbench(['verify', ...where, '--test', 'random-traffic', '--seeds', 2]);
  t.is(result.status, 0, result.stdout + result.stderr);
});
