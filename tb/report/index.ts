export type { CoverageData, ReportData } from '../project/report-data.js';
export { writeReport } from './write-report.js';
