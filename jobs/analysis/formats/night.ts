import { nameVersion } from '../bisect.js';
import { describeSize } from '../minimize.js';
import { headline, type Findings, type MinimizedFailure, type NightReport } from '../night/report.js';
import { nameChange } from './comparison-words.js';
import { code, comparisonSections, comparisonSuites, markdownTable } from './comparison.js';
import { errorSuite, junitDocument, type Suite, type Test } from './junit.js';
import { counted } from './words.js';

/** Where a failure came in, or why that is not known. Empty for a kernel that has not changed. */
export function originOf({ culprit, unbisected }: MinimizedFailure): string {
  if (!culprit) return unbisected ? `not bisected: ${unbisected}` : '';
  const others = culprit.untested.map(nameVersion).join(', ');
  return `first bad: ${nameVersion(culprit.firstBad)}${others && `; or one that could not be tested: ${others}`}`;
}

function toMarkdown(report: NightReport): string {
  const { comparison, groups = [], minimized = [], stillOpen = [] } = report.findings ?? {};
  const [title, ...summary] = headline(report);
  const section = (name: string, headings: string[], rows: string[][]) =>
    rows.length > 0
      ? [
          `### ${name}\n\n${markdownTable(
            headings,
            rows.map((row) => row.map((cell) => cell && code(cell))),
          )}`,
        ]
      : [];
  return `${[
    `## brepfarm: ${title}`,
    ...(summary.length > 0 ? [summary.join(' ')] : []),
    ...(report.error ? [`> ${code(report.error, 1000)}`] : []),
    ...section(
      'Minimised',
      ['case', 'kernel', 'verdict', 'size', 'origin'],
      minimized.map((each) => [each.case, each.kernel, each.verdict, describeSize(each.size), originOf(each)]),
    ),
    ...section(
      'Regressions that are still open',
      ['case', 'kernel', 'name', 'verdict', 'since'],
      stillOpen.map((each) => [each.case, each.kernel, each.name, nameChange(each), `run ${each.baseRun}`]),
    ),
    ...section(
      'Groups with news',
      ['kernel', 'signature', 'news', 'smallest'],
      groups.flatMap(({ kernel, signature, news, smallestNews }) =>
        smallestNews ? [[kernel, signature, String(news), smallestNews]] : [],
      ),
    ),
    ...(comparison ? comparisonSections(comparison) : []),
  ].join('\n\n')}\n`;
}

function suitesOf(schedule: string, { done, comparison, groups, minimized, stillOpen = [] }: Findings): Suite[] {
  const open = stillOpen.map((each): Test => ({
    name: `${each.name} [${each.case}]`,
    result: 'failure',
    message: `${each.kernel}, since run ${each.baseRun}: ${nameChange(each)}`,
    detail: each.head.reason,
  }));
  const grouped = groups.map(({ kernel, signature, failures, news, smallestNews, exampleCaseId, reasons }): Test => ({
    name: `${kernel}: ${signature}`,
    result: news > 0 ? 'failure' : 'skipped',
    message: `${counted(failures, 'failure')}, ${news} of them news, such as ${smallestNews ?? exampleCaseId}`,
    detail: reasons.join('\n'),
  }));
  const smaller = minimized.map((each): Test => ({
    name: `${each.from} minimised`,
    result: 'system-out',
    message: `${each.kernel}: ${each.verdict} on ${each.case}. ${originOf(each)}`.trim(),
  }));
  const swept: Test = { name: 'cases swept', result: 'system-out', message: String(done) };
  return [
    ...(comparison ? comparisonSuites(comparison) : []),
    { name: schedule, tests: [swept, ...open, ...grouped, ...smaller] },
  ];
}

function toJunit({ schedule, error, findings }: NightReport): string {
  const suites = [...(findings ? suitesOf(schedule, findings) : []), ...(error ? [errorSuite(error)] : [])];
  return junitDocument(`brepfarm ${schedule}`, suites);
}

export const nightWriters = { markdown: toMarkdown, junit: toJunit };
