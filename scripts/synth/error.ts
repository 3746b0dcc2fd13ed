import { UsageError } from '../../tb/base/usage-error.js';

/** A tool is missing or has refused the design. The message says it all. */
export class SynthError extends UsageError {}
