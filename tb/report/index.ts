import type { ReportData } from './report-data.js';
import { writeReport as writeFiles } from './write-report.js';

export type { CoverageData, ReportData } from './report-data.js';

export function writeReport(folder: string, data: ReportData): void {
  writeFiles(folder, data.results, data.claims);
}
