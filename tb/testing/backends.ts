// For tests that run on both back ends: `for (const backend of BACKENDS) test(...)`.
export { BACKENDS } from '../compile/backend.js';
