// Rewrites the generated files.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './generated-files.js';

for await (const [path, text] of generatedFiles()) {
  writeFileSync(path, text);
  console.error(`Wrote ${path}`);
}
