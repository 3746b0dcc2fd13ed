import { UsageError } from '../../base/usage-error.js';

/** A covergroup is defined or used wrongly. */
export class CovergroupError extends UsageError {}

/** A sample fell into a bin that must stay empty. */
export class IllegalBin extends Error {}
