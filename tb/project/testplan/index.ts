export { type Known, problemsOf } from './check.js';
export { isProperty, propertyPath } from './names.js';
export { testplanSchema } from './schema.js';
export { statusOf } from './status.js';
export type * from './types.js';
