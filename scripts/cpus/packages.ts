import { $ } from 'zx';
import { PythonPackage } from '../python-package.js';

const VERSIONS = {
  picorv32: '1.0.post218',
  serv: '1.2.0.post146',
  ibex: '0.0.post2937',
  cv32e40p: '1.0.1.post1909',
  vexriscv: '1.0.1.post407',
};

const PACKAGES = new PythonPackage(
  'cpus',
  ...Object.entries(VERSIONS).map(([cpu, version]) => `pythondata-cpu-${cpu}==${version}`),
);

/** Where PyPI's copy of a processor's repository is installed. */
export async function cpuFolder(cpu: keyof typeof VERSIONS): Promise<string> {
  await PACKAGES.install();
  const script = `import pythondata_cpu_${cpu} as cpu; print(cpu.data_location)`;
  return (await $`${PACKAGES.program('python')} -c ${script}`).stdout.trim();
}
