/** A covergroup is defined or used wrongly. */
export class CovergroupError extends Error {
  readonly isUsageError = true;
}

/** A sample fell into a bin that must stay empty. */
export class IllegalBin extends Error {}
