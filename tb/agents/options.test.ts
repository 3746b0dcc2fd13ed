import test from 'ava';
import { Clock, compile, ns, simulate } from '../index.js';
import { ApbMaster } from './apb/index.js';
import { AxiLiteMaster, AxiLiteMemory, AxiLiteMonitor } from './axi-lite/index.js';
import { CanBus, CanMonitor, FaultInjector, PartnerNode } from './can/index.js';
import { RATES } from './can/testing/network.js';

const sources = ['testing/bus_wires.sv'];
const Wires = await compile({ baseDir: import.meta.dirname, sources, top: 'bus_wires' });

test('each agent warns of an unknown option, with the nearest that it has', async (t) => {
  const warnings: string[] = [];
  const onLog = ({ message }) => warnings.push(message);
  await simulate(Wires, { onLog }, async ({ dut, sim }) => {
    const clock = Clock.start(dut.clk, ns(10));
    const bus = new CanBus(sim);
    new AxiLiteMaster(dut, 'S', clock, { stall: 0.1, outstandng: 2 });
    new AxiLiteMemory(dut, 'm', clock, { error: [] });
    new AxiLiteMonitor(dut, 'm', clock, { maxLatancy: 5 });
    t.throws(() => new ApbMaster(dut, 'absent', clock, { stalls: 0.1 }), { message: /no port/ });
    new PartnerNode(bus, { ...RATES, ack: false });
    new CanMonitor(bus, { ...RATES, onErrors() {} });
    new FaultInjector(bus, RATES).arm({ at: { field: 'crc' }, frame: 2 }).cancel();
  });
  t.deepEqual(
    warnings.map((text) => text.replace(/ has no option (\S+) .* mean/, ' $1')),
    [
      'an AxiLiteMaster "outstandng", "outstanding"?',
      'an AxiLiteMemory "error", "errors"?',
      'a bus monitor "maxLatancy", "maxLatency"?',
      'an ApbMaster "stalls", "stall"?',
      'a PartnerNode "ack", "acknowledge"?',
      'a CanMonitor "onErrors", "onError"?',
      'a fault "frame", "frames"?',
    ],
  );
});
