import type { Port } from '../sim/index.js';

interface ModelPort extends Port {
  /** Its name in C++. */
  readonly member: string;
}

interface ModelPorts {
  readonly ports: readonly ModelPort[];
  /** Inputs that a bench cannot reach: unpacked arrays. */
  readonly hiddenInputs: readonly string[];
}

function readPorts(header: string): ModelPorts {
  const declarations = header.matchAll(/^\s*VL_(INOUT|IN|OUT)\w*\(&(\w+),(-?\d+),(-?\d+)/gm);
  const ports = [...declarations].map(([, kind, member, left, right]): ModelPort => {
    const name = member
      .replace(/^__SYM__/, '')
      .replace(/__0([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    const direction = kind === 'IN' ? 'input' : kind === 'OUT' ? 'output' : 'inout';
    return { name, direction, width: Math.abs(Number(left) - Number(right)) + 1, member };
  });
  return {
    ports: ports.sort((a, b) => (a.name < b.name ? -1 : 1)),
    hiddenInputs: [...header.matchAll(/^\s*VL_IN\w*\(\(&(\w+)\)/gm)].map((match) => match[1]),
  };
}

function modelFactory({ ports, hiddenInputs }: ModelPorts): string {
  return [
    'std::unique_ptr<canbench::Model> canbench::createModel(Context& context) {',
    '  auto model = std::make_unique<ModelOf<Vtop>>(context);',
    ...ports.map(
      (port) => `  model->addPort(model->top.${port.member}, ${port.direction !== 'output'});`,
    ),
    ...hiddenInputs.map(
      (name) => `  std::memset(&model->top.${name}, 0, sizeof model->top.${name});`,
    ),
    '  return model;',
    '}',
  ].join('\n');
}

export function describeModel(header: string): { ports: Port[]; factory: string } {
  const model = readPorts(header);
  return { ports: model.ports.map(({ member, ...port }) => port), factory: modelFactory(model) };
}
