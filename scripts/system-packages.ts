import { which } from 'zx';

type Manager = 'apt-get' | 'dnf' | 'pacman' | 'brew';

export interface Requirement {
  readonly isPresent: () => boolean | Promise<boolean>;
  readonly debian: string;
  /** Where another system's package has another name. */
  readonly elsewhere?: Partial<Record<Manager, string>>;
}

export interface Machine {
  readonly manager: Manager | undefined;
  readonly isRoot: boolean;
  readonly hasPasswordlessSudo: boolean;
}

export interface InstallPlan {
  /** Commands to run now. Empty when the user has to do it. */
  readonly steps: readonly (readonly string[])[];
  /** The same for a person to paste. */
  readonly advice: string;
}

const MANUAL_COMMANDS: Record<Manager, string> = {
  'apt-get': 'sudo apt-get update && sudo apt-get install',
  dnf: 'sudo dnf install',
  pacman: 'sudo pacman -S',
  brew: 'brew install',
};

export function isOnPath(program: string): boolean {
  return which.sync(program, { nothrow: true }) !== null;
}

export function findManager(): Manager | undefined {
  return (Object.keys(MANUAL_COMMANDS) as Manager[]).find(isOnPath);
}

export function planInstall(missing: readonly Requirement[], machine: Machine): InstallPlan {
  const manager = machine.manager ?? 'apt-get';
  const names = missing.map(
    (requirement) => requirement.elsewhere?.[manager] ?? requirement.debian,
  );
  const command = `${MANUAL_COMMANDS[manager]} ${names.join(' ')}`;
  const advice = machine.isRoot ? command.replaceAll('sudo ', '') : command;
  if (machine.manager !== 'apt-get' || !(machine.isRoot || machine.hasPasswordlessSudo)) {
    return { steps: [], advice };
  }
  const prefix = machine.isRoot ? [] : ['sudo', '-n'];
  const apt = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  const install = [...apt, 'install', '--yes', '--no-install-recommends', ...names];
  return { steps: [[...apt, 'update'], install], advice };
}
