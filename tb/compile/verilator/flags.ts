/** How Verilator translates every design. A harness that is to be compared should use the same. */
export const VERILATOR_FLAGS: readonly string[] = [
  '--cc',
  '-O3',
  '--assert',
  '--no-timing',
  '--relative-includes',
  '-Wno-fatal',
  // Inlining all modules gives each instance its own counters of coverage, and a register the same
  // name, and so the same random start, in every variant of the build.
  ...['--inline-mult', '0'],
  ...['--x-assign', 'unique'],
  ...['--x-initial', 'unique'],
  ...['--timescale', '1ns/1ps'],
  ...['--timescale-override', '/1ps'],
];

/** How the C++ that runs in every cycle is compiled. */
export const CXX_OPTIMISATION_FLAGS: readonly string[] = [
  '-std=gnu++17',
  '-O2',
  ...(process.arch === 'x64' ? ['-fcf-protection=none'] : []),
];

/** Plain -fPIC halves a design's speed, through its look-ups of thread-local variables. */
export function addonFlags(compilerVersion: string): string[] {
  const isGcc = !/clang/i.test(compilerVersion);
  return [
    '-fPIC',
    '-fvisibility=hidden',
    ...(isGcc ? ['-fno-semantic-interposition'] : []),
    ...(isGcc && process.arch === 'x64' ? ['-mtls-dialect=gnu2'] : []),
    '-pthread',
    '-w',
    '-DVL_TIME_CONTEXT',
  ];
}

export const LINK_FLAGS: readonly string[] = [
  '-shared',
  '-pthread',
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : []),
];
