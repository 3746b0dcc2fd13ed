import { onEachBackend } from '../testing/backends.js';
import { testRtl } from './testing/rtl-suite.js';
import { compileTroubles } from './testing/troubles.js';

for (const [backend, design] of await onEachBackend((backend) => compileTroubles({ backend }))) {
  testRtl(backend, design);
}
