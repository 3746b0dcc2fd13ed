import test from 'ava';
import { parseReport } from './timing.js';

const CAN = '$glbnet$can_clk$TRELLIS_IO_IN';
const X2 = 'can_clk_x2$TRELLIS_IO_IN';

function path(from: string, to: string, ...delays: number[]) {
  const edge = (net: string) => (net === '<async>' ? net : `posedge ${net}`);
  return { from: edge(from), to: edge(to), path: delays.map((delay) => ({ delay })) };
}

function report(hostPort = 's_axi_aclk') {
  const host = `$glbnet$${hostPort}$TRELLIS_IO_IN`;
  return {
    utilization: { TRELLIS_COMB: { used: 30 }, TRELLIS_FF: { used: 12 }, DP16KD: { used: 3 } },
    fmax: { [X2]: { achieved: 700 }, [CAN]: { achieved: 90 }, [host]: { achieved: 100 } },
    critical_paths: [
      path(CAN, CAN, 11),
      path('<async>', host, 14),
      path(host, CAN, 0.5, 9, 0.25),
      path(CAN, host, 2),
      path(CAN, X2, 3),
      path(X2, CAN, 1),
    ],
  };
}

for (const port of ['s_axi_aclk', 'apb_clk']) {
  test(`a report with ${port} gives each clock's speed and the crossings`, (t) => {
    t.deepEqual(parseReport(JSON.stringify(report(port))), {
      luts: 30,
      flipFlops: 12,
      blockRams: 3,
      maxMHz: { host: 100, can_clk: 90, can_clk_x2: 700 },
      crossings: [
        { from: 'host', to: 'can_clk', delayNs: 9.75 },
        { from: 'can_clk', to: 'host', delayNs: 2 },
        { from: 'can_clk', to: 'can_clk_x2', delayNs: 3 },
        { from: 'can_clk_x2', to: 'can_clk', delayNs: 1 },
      ],
    });
  });
}

test('a missing figure is an error, not a pass', (t) => {
  const lacks = (change: object, message: RegExp) =>
    t.throws(() => parseReport(JSON.stringify({ ...report(), ...change })), { message });
  lacks({ fmax: { ...report().fmax, [CAN]: undefined } }, /frequency of can_clk\./);
  lacks({ critical_paths: report().critical_paths.slice(0, -1) }, /from can_clk_x2 to can_clk/);
  lacks({ utilization: undefined }, /TRELLIS_COMB/);
});
