export type { CoverageData, ReportData } from './report-data.js';
export { removeReport, writeReport } from './write-report.js';
