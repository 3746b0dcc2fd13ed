// Runs the files beside this one as a user's project would. Some of their tests fail on purpose.
export default {
  files: ['tb/testing/ava-user/*.ava.ts'],
  extensions: { ts: 'module' },
  nodeArguments: ['--import=tsx'],
  workerThreads: false,
  cache: false,
  concurrency: 2,
  timeout: '10m',
};
