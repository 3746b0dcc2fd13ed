export type { CoverageData, ReportData } from './report-data.js';
export { writeReport } from './write-report.js';
