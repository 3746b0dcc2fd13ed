import { testFirstReset } from '../testing/first-reset-suite.js';

await testFirstReset();
