import test from 'ava';
import type { Port } from '../sim/index.js';
import { rolesOf } from './port-roles.js';

const inputs = (names: string, width = 1): Port[] =>
  names.split(' ').map((name) => ({ name, direction: 'input', width }));

function roleOf(name: string, body = ''): string {
  const { clocks, resets } = rolesOf(inputs(name), body);
  return clocks.length > 0 ? 'clock' : resets.map((r) => (r.activeLow ? 'low' : 'high')).join();
}

const NAMES = {
  clock: 'clk CLK clock clk_i i_clk aclk PCLK HCLK sysClk clk100 wb_clk_i CLOCK_50 wrclk ck clkin',
  high: 'rst RESET rst_i i_reset areset srst wb_rst_i sysReset wrst',
  low: 'rst_n rstn rst_ni nrst nRESET resetn PRESETn aresetn S_AXI_ARESETN rstb reset_l RstN res_n',
  '': 'clk_en clken clk_sel block lock ack first burst worst reset_done result rst_value data',
};

for (const [role, names] of Object.entries(NAMES)) {
  test(`names that mean: ${role || 'nothing'}`, (t) => {
    for (const name of names.split(' ')) t.is(roleOf(name), role, name);
  });
}

test('how the RTL uses a port counts for more than its name', (t) => {
  const body = 'always @(posedge phi or negedge clear) begin if (!clear) q <= 0; end';
  t.is(roleOf('phi', body), 'clock');
  t.is(roleOf('clear', body), 'low');
  t.is(roleOf('rst', 'always @(posedge c, negedge rst) if (~rst) q <= 0;'), 'low');
});

test('a clear is the reset of a design that has no other', (t) => {
  t.deepEqual(
    ['nClr', 'sclr', 'por_b', 'CLRN'].map((n) => roleOf(n)),
    ['low', 'high', 'low', 'low'],
  );
  t.is(roleOf('clear rst_n'), 'low');
});

test('only inputs of one bit are clocks', (t) => {
  const ports: Port[] = [...inputs('clk', 2), { name: 'clk_o', direction: 'output', width: 1 }];
  t.deepEqual(rolesOf(ports, '').clocks, []);
});

test('slave ports are found by prefix, and their clock comes first', (t) => {
  const ports = inputs('adc_clk S_AXI_ACLK S_AXI_AWVALID penable full_awvalid full_awlen');
  const roles = rolesOf([...ports, { name: 'm_awvalid', direction: 'output', width: 1 }], '');
  t.deepEqual(roles.clocks, ['S_AXI_ACLK', 'adc_clk']);
  t.deepEqual(roles.slaves, [
    { protocol: 'AXI4-Lite', prefix: 'S_AXI' },
    { protocol: 'APB', prefix: '' },
  ]);
});
