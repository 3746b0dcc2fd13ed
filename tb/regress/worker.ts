import { isUsageError } from '../canfd/usage-error.js';
import type { JobKind } from './job-kind.js';
import type { TestResult } from './results.js';
import { type PackedSample, SamplePacker } from './sample-transport.js';

export interface WorkerRequest {
  readonly module: string;
  readonly job: unknown;
}

/** An error loses its class on the way between processes, so bad usage travels as data. */
export type WorkerReply =
  | { readonly result: TestResult; readonly samples?: readonly PackedSample[] }
  | { readonly usageError: string };

const packer = new SamplePacker();

export default async function work({ module, job }: WorkerRequest): Promise<WorkerReply> {
  const kind: JobKind<unknown> = (await import(module)).default;
  try {
    const { samples, ...result } = await kind.run(job);
    return { result, samples: samples?.map((sample) => packer.pack(sample)) };
  } catch (error) {
    if (isUsageError(error)) return { usageError: error.message };
    throw error;
  }
}
