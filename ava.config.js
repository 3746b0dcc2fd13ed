export default {
  files: ['{model,tb,scripts,bench}/**/*.test.ts'],
  extensions: { ts: 'module' },
  nodeArguments: ['--import=tsx'],
  // Node 20 does not apply --import loaders inside worker threads.
  workerThreads: false,
  // A test that compiles a design is silent until the compiler ends.
  timeout: '10m',
};
