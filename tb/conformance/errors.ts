import { UsageError } from '../base/usage-error.js';

/** The controller did not do what a case expects. */
export class CaseFailure extends Error {
  constructor(
    message: string,
    /** It happened on the way to the state that the case starts from. */
    readonly inSetUp: boolean,
  ) {
    super(message);
  }
}

/** Ends the writing of a variant that this controller or this timing cannot have. */
export class NotApplicable extends Error {}

export class AdapterError extends UsageError {}
