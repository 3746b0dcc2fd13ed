import { prepareFolder } from '../base/output-path.js';
import { removeReport } from '../report/index.js';

export const REPORT_FILES = ['results.json'];
export const REGRESSION_FILES = REPORT_FILES;

export async function claimFolder(folder: string, _files: readonly string[]): Promise<void> {
  prepareFolder(folder);
  removeReport(folder);
}
