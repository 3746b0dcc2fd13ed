import { CompileError } from '../errors.js';
import { runTool } from '../run-tool.js';
import { probeToolchain, type Tool } from '../toolchain.js';

export async function findVerilator(): Promise<Tool> {
  const [report] = await probeToolchain();
  if (report.ok) return report.tool;
  throw new CompileError(report.problem);
}

export async function findEmscripten(): Promise<Tool> {
  const { ok, stdout } = await runTool('em++', ['--version']);
  if (ok) return { command: 'em++', args: [], version: stdout.split('\n')[0].trim() };
  throw new CompileError(
    'The wasm back end needs Emscripten, and em++ was not found on PATH. Install it with: sudo apt-get install emscripten',
  );
}
