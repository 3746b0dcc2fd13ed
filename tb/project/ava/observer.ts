// AVA calls this in each worker, before the user's own `require` and the test file. In a shared AVA,
// it calls it once more after that `require`, with `role`.

/**
 * AVA 6 and 7 load this with `require`, for which tsx makes a CommonJS copy of all that it imports.
 * With `import()`, we share our modules with the tests.
 */
export default async function observe(folder: string, role?: 'serve'): Promise<void> {
  if (role) await (await import('./serve-runs.js')).serveRuns(folder);
  else await (await import('./observe-tests.js')).observeTests(folder);
}
