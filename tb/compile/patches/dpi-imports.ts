// Sends each call of a DPI import through a function of ours, which takes it to TypeScript if the
// simulation has it there, and else to C. kernel/dpi.h has what that function uses.
import { callOf, type Signature, signaturesIn, WRAPPER } from '../dpi/signatures.js';
import { type Patch, UnknownOutput } from './patch.js';

const headOf = ({ returnType, parameters }: Signature, name: string) =>
  `${returnType} ${name}(${parameters.map(({ type }, index) => `${type} a${index}`).join(', ')})`;

function callInTypeScript({ values, parameters, returnType }: Signature): string[] {
  const places = values.map(({ direction, width }, index) => {
    if (direction === 'result') return '&result, 1';
    const { type } = parameters[index];
    if (/VecVal/.test(type)) return `a${index}, ${Math.ceil(width / 32)}`;
    return `${direction === 'input' ? '&' : ''}a${index}, 1`;
  });
  const those = (directions: RegExp) =>
    places.filter((_, at) => directions.test(values[at].direction));
  return [
    ...(returnType === 'void' ? [] : [`${returnType} result{};`]),
    ...those(/^in/).map((place) => `call.put(${place});`),
    'call.run();',
    ...those(/out|result/).map((place) => `call.get(${place});`),
    returnType === 'void' ? 'return;' : 'return result;',
  ];
}

function dispatcher(signature: Signature, index: number): string {
  const { name, parameters, refusal } = signature;
  const forwarded = parameters.map((_, at) => `a${at}`).join(', ');
  return [
    `extern "C" ${headOf(signature, `canbench_c_${name}`)} CANBENCH_SYMBOL("${name}");`,
    `${headOf(signature, `canbench_dpi_${name}`)} {`,
    `canbench::ImportCall call{${index}};`,
    ...(refusal ? [] : ['if (call.isInTypeScript()) {', ...callInTypeScript(signature), '}']),
    `return canbench::callC("${name}", [&] { return canbench_c_${name}(${forwarded}); });`,
    '}\n',
  ].join('\n');
}

export const dpiImports: Patch = {
  name: 'DPI imports',
  purpose: 'results',
  isNeeded: ({ sources }) => sources.has(/DPI import|Vdpiim/i),
  apply({ sources, tree, findings }) {
    const header = sources.text(/^Vtop__Dpi\.h$/);
    const signatures = signaturesIn(header, sources.matches(WRAPPER), tree);
    const called = new Set<Signature>();
    sources.replace(WRAPPER, (_, head, __, ___, body) => {
      const signature = signatures.find(({ name }) => callOf(name).test(body));
      if (!signature) throw new UnknownOutput('the call of a DPI import');
      called.add(signature);
      return head + body.replace(callOf(signature.name), (call) => `canbench_dpi_${call}`);
    });
    for (const signature of signatures) {
      // From 5.052 on, the wrapper of an import with no arguments may be inlined.
      sources.replace(new RegExp(String.raw`(?<=^ +)${signature.name}\(\);`, 'gm'), (call) => {
        called.add(signature);
        return `canbench_dpi_${call}`;
      });
      const direct = new RegExp(String.raw`(?:^ +|__Vcvt\s+= )${signature.name}\(`, 'm');
      sources.mustLack('some calls of DPI imports', direct);
    }
    if (called.size === 0) sources.mustLack('the calls of DPI imports', /Vdpiimwrap\w*\(.*;$/m);
    // The design no longer declares the imports, so that one may have a name of the C library.
    sources.replace(/^extern "C" [^(\n]*\b(\w+)\(.*\);$/gm, (line, declared) =>
      signatures.some(({ name }) => name === declared) ? '' : line,
    );
    const declarations = [...called].map((each) => `${headOf(each, `canbench_dpi_${each.name}`)};`);
    sources.rewrite((text, name) =>
      name === 'Vtop__Dpi.h'
        ? `${text.replace(/\/\/ DPI import at .*\n.*\n/g, '')}${declarations.join('\n')}\n`
        : text,
    );
    const code = signatures.map((each, index) => (called.has(each) ? dispatcher(each, index) : ''));
    const includes = '#include "Vtop__Dpi.h"\n#include "dpi.h"\n';
    sources.appendBeside('the model', /^Vtop::~Vtop\(\)/m, includes + code.join(''));
    const imports = signatures.map(({ returnType, parameters, ...rest }) => rest);
    findings.dpi = { header, imports };
  },
};
