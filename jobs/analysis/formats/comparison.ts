import { changeKinds, newRegressions } from '../compare/comparison.js';
import type { CaseChange, ChangeKind, Comparison, FamilyShift } from '../compare/comparison.js';
import {
  changeTitles,
  detailOf,
  familyCells,
  familyHeadings,
  nameChange,
  nameSide,
  nameSlowdown,
  tally,
} from './comparison-words.js';
import { csvLine, markdownCode } from './escape.js';
import { errorSuite, junitDocument, type Suite, type Test } from './junit.js';
import { counted, figure, shortened } from './words.js';

/** GitHub takes 65,536 characters in a comment, and these keep the longest report within that. */
const MARKDOWN = { rowsInAList: 20, families: 40, cellLength: 160 };

const changeNames: Record<ChangeKind, string> = {
  regressions: 'regression',
  fixes: 'fix',
  stillFailing: 'still failing',
  flaky: 'flaky',
};

/** The lists of ids that scripts rely on, and beside them all that is known. */
function toJson(comparison: Comparison): string {
  const { pairs, unchanged, uncompared, families, slower, faults, notes } = comparison;
  const ids = changeKinds.map((kind) => [kind, [...new Set(comparison[kind].map((change) => change.case))]]);
  const cases = changeKinds.flatMap((kind) => comparison[kind].map((each) => ({ change: changeNames[kind], ...each })));
  return `${JSON.stringify({ ...Object.fromEntries(ids), unchanged, uncompared, slower, faults, pairs, families, cases, notes })}\n`;
}

function toCsv(comparison: Comparison): string {
  const headings = 'change,case,name,family,kernel,base_verdict,head_verdict,base_reason,head_reason,reruns,accepted';
  const rows = changeKinds.flatMap((kind) =>
    comparison[kind].map(({ case: id, name, family, kernel, base, head, reruns, accepted }) => {
      const outcomes = [base.verdict, head.verdict, base.reason, head.reason];
      return [changeNames[kind], id, name, family, kernel, ...outcomes, reruns, accepted];
    }),
  );
  const slow = (comparison.slower ?? []).map((each) => {
    const times = [each.base, each.head].map((ms) => `${figure(ms)} ms`);
    return [
      'slower',
      each.case,
      each.name,
      each.family,
      each.kernel,
      undefined,
      undefined,
      ...times,
      undefined,
      undefined,
    ];
  });
  return [headings.split(','), ...rows, ...slow].map(csvLine).join('');
}

export const code = (text: string, most = MARKDOWN.cellLength): string => markdownCode(shortened(text, most));

export function markdownTable(headings: string[], rows: string[][], most = MARKDOWN.rowsInAList): string {
  const lines = [headings, headings.map(() => '---'), ...rows.slice(0, most)].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  return lines.join('\n') + (rows.length > most ? `\n\nAnd ${(rows.length - most).toLocaleString('en')} more.` : '');
}

export function comparisonSections(comparison: Comparison): string[] {
  const { pairs, families, slower = [], notes } = comparison;
  const label = (what: string, kernel: string) => code(pairs.length > 1 ? `${kernel}: ${what}` : what);
  const lists = changeKinds.flatMap((kind) => {
    const rows = comparison[kind].map((change) => [
      code(change.case),
      label(change.name, change.kernel),
      code(nameChange(change)),
      code(detailOf(change)),
    ]);
    if (rows.length === 0) return [];
    const table = markdownTable(['case', 'name', 'verdict', 'why'], rows);
    const title = `${changeTitles[kind]} (${rows.length.toLocaleString('en')})`;
    return kind === 'regressions'
      ? `### ${title}\n\n${table}`
      : `<details><summary>${title}</summary>\n\n${table}\n\n</details>`;
  });
  const familyRows = families.map((family) => [
    label(family.family, family.kernel),
    ...familyCells(family).map((cell) => code(cell)),
  ]);
  const slowRows = slower.map((each) => [code(each.case), label(each.name, each.kernel), nameSlowdown(each)]);
  return [
    ...pairs.map(({ base, head }) => `${code(nameSide(base))} → ${code(nameSide(head))}`),
    `${tally(comparison)}.`,
    ...(slower.length > 0
      ? [`### Slower (${slower.length})\n\n${markdownTable(['case', 'name', 'time'], slowRows)}`]
      : []),
    ...lists,
    markdownTable(['family', ...familyHeadings], familyRows, MARKDOWN.families),
    ...notes.map((note) => `> ${code(note)}`),
  ];
}

function toMarkdown(comparison: Comparison): string {
  const [failing, { slower = [], faults = 0 }] = [newRegressions(comparison).length, comparison];
  const title = [
    failing > 0 ? counted(failing, 'regression') : 'no regressions',
    ...(slower.length > 0 ? [counted(slower.length, 'slower case')] : []),
    ...(faults > 0 ? [`${counted(faults, 'case')} not judged`] : []),
  ];
  return `${[`## brepfarm: ${title.join(', ')}`, ...comparisonSections(comparison)].join('\n\n')}\n`;
}

/** Only a new regression fails. What was failing before, is flaky or is accepted shows as skipped. */
function junitResult(kind: ChangeKind, change: CaseChange): 'failure' | 'skipped' | 'system-out' {
  if (kind === 'fixes') return 'system-out';
  return kind === 'regressions' && change.accepted === undefined ? 'failure' : 'skipped';
}

/** A test for each case that is listed, and one for all of the family's unchanged cases. */
function junitSuite(comparison: Comparison, { family, kernel, cases }: FamilyShift): Suite {
  const isOwn = (each: { family: string; kernel: string }) => each.family === family && each.kernel === kernel;
  const changes = changeKinds.flatMap((kind) =>
    comparison[kind].filter(isOwn).map((change): Test => ({
      name: `${change.name} [${change.case}]`,
      result: junitResult(kind, change),
      message: `${changeNames[kind]}: ${nameChange(change)}`,
      detail: detailOf(change),
    })),
  );
  const slow = (comparison.slower ?? []).filter(isOwn).map((each): Test => ({
    name: `time of ${each.name} [${each.case}]`,
    result: 'failure',
    message: nameSlowdown(each),
  }));
  const rest: Test = { name: 'unchanged cases', result: 'system-out', message: String(cases - changes.length) };
  return { name: `${kernel}.${family}`, tests: [...changes, ...slow, ...(cases > changes.length ? [rest] : [])] };
}

export const comparisonSuites = (comparison: Comparison): Suite[] =>
  comparison.families.map((family) => junitSuite(comparison, family));

function toJunit(comparison: Comparison): string {
  const { faults = 0 } = comparison;
  const unjudged = faults > 0 ? [errorSuite(`the farm itself failed on ${counted(faults, 'case')}`)] : [];
  return junitDocument('brepfarm compare', [...comparisonSuites(comparison), ...unjudged]);
}

/** Takes the place of a comparison that could not be made, so that no earlier report is left to be read as this one's. */
export function formatComparisonError(error: string, format: ComparisonFormat): string {
  if (format === 'junit') return junitDocument('brepfarm compare', [errorSuite(error)]);
  if (format === 'markdown') return `## brepfarm: nothing was compared\n\n${code(error, 1000)}\n`;
  return format === 'json' ? `${JSON.stringify({ error })}\n` : csvLine(['error']) + csvLine([error]);
}

const writers = { json: toJson, markdown: toMarkdown, junit: toJunit, csv: toCsv };

export type ComparisonFormat = keyof typeof writers;

export const formatComparison = (comparison: Comparison, format: ComparisonFormat): string =>
  writers[format](comparison);
