import type { InputSignal } from '../../sim/index.js';

/** The kernel cannot stand in for an agent that has its ports at second hand. */
export function secondHand(dut: object): object {
  const wrap = (port: InputSignal) => ({
    name: port.name,
    width: port.width,
    onChange: port.onChange.bind(port),
    get value() {
      return port.value;
    },
    set value(value) {
      port.value = value;
    },
  });
  return Object.fromEntries(Object.entries(dut).map(([name, port]) => [name, wrap(port)]));
}
