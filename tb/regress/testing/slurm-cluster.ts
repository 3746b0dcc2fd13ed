// A private Slurm of one node on loopback, with its own configuration, munge key, socket and ports.
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const MAX_ARRAY_SIZE = 3;

const PROGRAMS = ['munged', 'slurmctld', 'slurmd', 'sbatch', 'squeue', 'scancel', 'scontrol'];
const PATH = [process.env.PATH, '/usr/sbin'].join(delimiter);
/** They could send the tests' jobs to a real cluster. */
const SITE_VARIABLES = /^(SLURM|SBATCH|SQUEUE|SCANCEL|SCONTROL)_/;
const PATIENCE_MS = 120_000;
/** The daemon ends when its input does, so it cannot outlive a test that is killed. */
const UNTIL_INPUT_ENDS = 'exec 3<&0; "$@" & daemon=$!; (read _ <&3; kill $daemon) & wait $daemon';

/** Slurm listens either on every address, or on that of the host's name. */
function ownAddress(): string | undefined {
  return spawnSync('getent', ['ahostsv4', hostname()], { encoding: 'utf8' }).stdout?.split(' ')[0];
}

/** Undefined if the cluster can run here. */
export function whyNoCluster(): string | undefined {
  const missing = PROGRAMS.find(
    (program) => !PATH.split(delimiter).some((folder) => existsSync(join(folder, program))),
  );
  if (missing) return `${missing} is missing; install slurmctld, slurmd, slurm-client and munge`;
  if (ownAddress()?.startsWith('127.')) return undefined;
  return `the host name ${hostname()} is no name of a loopback address`;
}

async function freePorts(address: string, count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, address));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function configuration(folder: string): Promise<string> {
  const address = `${ownAddress()}`;
  const [controllerPort, nodePort] = await freePorts(address, 2);
  const [host] = hostname().split('.');
  const { username } = userInfo();
  return `ClusterName=private
SlurmctldHost=${host}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
PlugStackConfig=${folder}/plugstack.conf
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
MaxArraySize=${MAX_ARRAY_SIZE}
NodeName=node NodeHostname=${host} NodeAddr=${address} CPUs=${MAX_ARRAY_SIZE} RealMemory=4000
PartitionName=main Nodes=node Default=YES
PartitionName=night Nodes=node
`;
}

export class SlurmCluster {
  /** What to add to the environment, for commands to reach this cluster and no other. */
  readonly env: NodeJS.ProcessEnv;
  private readonly folder = mkdtempSync(join(tmpdir(), 'canbench-slurm-'));
  private readonly daemons: { child: ChildProcess; ended: Promise<unknown> }[] = [];
  private log = '';
  private hasLostDaemon = false;

  constructor() {
    const inherited = Object.keys(process.env).filter((name) => SITE_VARIABLES.test(name));
    const unset = Object.fromEntries(inherited.map((name) => [name, undefined]));
    this.env = { ...unset, PATH, SLURM_CONF: join(this.folder, 'slurm.conf') };
  }

  async start(): Promise<void> {
    const file = (name: string): string => join(this.folder, name);
    // munged refuses a socket that not everybody can reach.
    chmodSync(this.folder, 0o711);
    for (const name of ['state', 'spool']) mkdirSync(file(name));
    writeFileSync(file('munge.key'), randomBytes(128), { mode: 0o600 });
    writeFileSync(file('slurm.conf'), await configuration(this.folder));

    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${file(`munge.${kind}`)}`);
    this.startDaemon('munged', '--foreground', `--socket=${file('munge.socket')}`, ...files);
    await this.until('munged', () => existsSync(file('munge.socket')));
    this.startDaemon('slurmctld', '-D');
    await this.until('slurmctld', () => this.log.includes('Running as primary controller'));
    this.startDaemon('slurmd', '-D', '-N', 'node');
    await this.until('an idle node', () =>
      /State=IDLE\s/.test(this.ask('scontrol', 'show', 'node')),
    );
  }

  /** Runs one of Slurm's commands. */
  ask(program: string, ...args: string[]): string {
    const env = { ...process.env, ...this.env };
    return execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe' });
  }

  /** A line in squeue's `format` for each task of the array, also for those that have ended. */
  tasksOf(job: string, format: string): string[] {
    const view = ['--noheader', '--array', '--states=all', `--format=${format}`];
    return this.ask('squeue', ...view, `--jobs=${job}`)
      .trim()
      .split('\n');
  }

  untilQueueIsEmpty(): Promise<void> {
    return this.until('an empty queue', () => this.ask('squeue', '--noheader', '--all') === '');
  }

  async stop(): Promise<void> {
    try {
      if (this.daemons.length === 3 && !this.hasLostDaemon) {
        spawnSync('scancel', ['--me'], { env: { ...process.env, ...this.env } });
        await this.untilQueueIsEmpty();
      }
    } finally {
      for (const { child, ended } of this.daemons.toReversed()) {
        child.stdin?.end();
        await ended;
      }
      rmSync(this.folder, { recursive: true, force: true });
    }
  }

  private startDaemon(...command: string[]): void {
    const env = { ...process.env, ...this.env };
    const child = spawn('/bin/sh', ['-c', UNTIL_INPUT_ENDS, 'sh', ...command], { env });
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        this.log += text;
      });
    }
    const ended = once(child, 'exit').then(() => {
      this.hasLostDaemon = true;
    });
    this.daemons.push({ child, ended });
  }

  private async until(what: string, isThere: () => boolean): Promise<void> {
    const end = performance.now() + PATIENCE_MS;
    while (!isThere()) {
      if (this.hasLostDaemon || performance.now() > end) {
        throw new Error(`Waited in vain for ${what}. The daemons said:\n${this.log}`);
      }
      await setTimeout(200);
    }
  }
}
