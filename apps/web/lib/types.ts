export type { Verdict } from '../../../corpus/format/index.js';
export type { Change, ChangesReport } from '../../../jobs/store/reports/changes.js';
export type { GroupChange, GroupReport, NewsReport } from '../../../jobs/store/reports/failures.js';
export type { ResultReport } from '../../../jobs/store/reports/results.js';
export type { Page as Paged, VerdictCounts } from '../../../jobs/store/reports/rows.js';
export type {
  FamilyTotals,
  HistogramBin,
  KernelTotals,
  RunReport,
  TrendPoint,
} from '../../../jobs/store/reports/runs.js';
export type { FamilyStanding, KernelStanding, LineReport } from '../../../jobs/store/reports/standings.js';
export type { AcceptanceReport } from '../../../jobs/store/reports/triage.js';
export type { BreakingPoint, PassCount, StressBin, ToleranceReport } from '../../../jobs/store/reports/tolerance.js';
export type {
  AnswerReport,
  CaseReport,
  Drawing,
  Minimized,
  PinReport,
  TreeNode,
  Uploaded,
} from '../../server/schemas/cases.js';
export type {
  Catalogue,
  Comparison,
  FarmStatus,
  Overview,
  RunChoice,
  RunDetail,
  TriagedGroup,
} from '../../server/schemas/farm.js';
