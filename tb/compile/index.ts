export { compile } from './compile.js';
export type { CoverageOptions, StateMachine } from './coverage/coverage-options.js';
export { CompileError } from './errors.js';
export { type CompileOptions, resolveRequest } from './request.js';
export {
  findToolchain,
  probeToolchain,
  type Tool,
  type Toolchain,
  type ToolReport,
  verilatorIncludeDir,
} from './toolchain/toolchain.js';
export { portTypes, type TypedModuleOptions, typedModule } from './typed-module.js';
export { CXX_OPTIMISATION_FLAGS, VERILATOR_FLAGS } from './verilator/flags.js';
