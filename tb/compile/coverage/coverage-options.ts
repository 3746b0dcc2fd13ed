export interface ResetSignal {
  readonly signal: string;
  readonly activeLow: boolean;
}

/** A state machine, in every instance of its module. A step that it does not list fails the run. */
export interface StateMachine {
  readonly module: string;
  /** The state register, declared at the module's level. */
  readonly register: string;
  /** A signal of the module, and the state that it leads to. That step is not an arc. */
  readonly reset: ResetSignal & { readonly state: string };
  /** Every state, with the other states that may follow it. */
  readonly arcs: Readonly<Record<string, readonly string[]>>;
  /** The encoding of the states that are not parameters of the module, such as an enum's. */
  readonly values?: Readonly<Record<string, number>>;
  /** A design without this module is no error. */
  readonly ifPresent?: boolean;
}

export interface CoverageOptions {
  /**
   * Coverage counts from the first time that it is applied. It is a port, or a path below the top
   * module. Without it, the test's first `clock.reset` serves.
   */
  readonly reset?: ResetSignal;
  readonly stateMachines?: readonly StateMachine[];
}
