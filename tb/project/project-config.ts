// What canbench.config.ts may say about a project. All of it is optional.
import type { StateMachine } from '../compile/index.js';
import type { Waiver } from '../coverage/index.js';
import type { ParameterSet } from '../results/results.js';
import type { Goals } from './goals.js';
import type { Testplan } from './testplan/index.js';

export interface ProjectConfig {
  /** The title of the report. By default, the names of the top modules. */
  readonly name?: string;
  /** What `--matrix` runs and sign-off asks for. `{}` is the design as the tests compile it. */
  readonly parameterSets?: readonly ParameterSet[];
  /** Their states and arcs are covered in each design that has their module. */
  readonly stateMachines?: readonly StateMachine[];
  /** Coverage items that cannot be hit, or the path of a file of them. */
  readonly waivers?: readonly Omit<Waiver, 'origin'>[] | string;
  readonly testplan?: Testplan;
  readonly goals?: Goals;
}

/** Gives the default export of canbench.config.ts its types. The commands check it. */
export function defineProject(config: ProjectConfig): ProjectConfig {
  return config;
}
