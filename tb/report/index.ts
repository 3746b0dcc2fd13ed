export type { CoverageData, ReportData } from '../project/report-data.js';
export { removeReport, writeReport } from './write-report.js';
