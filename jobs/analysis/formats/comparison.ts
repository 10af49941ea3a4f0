import { changeKinds, newRegressions } from '../compare/comparison.js';
import type { CaseChange, ChangeKind, Comparison, FamilyShift } from '../compare/comparison.js';
import {
  changeTitles,
  detailOf,
  familyCells,
  familyHeadings,
  nameChange,
  nameSide,
  tally,
} from './comparison-words.js';
import { csvLine, escapeXml, markdownCode } from './escape.js';
import { counted, shortened } from './words.js';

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
  const { pairs, unchanged, uncompared, families, notes } = comparison;
  const ids = changeKinds.map((kind) => [kind, [...new Set(comparison[kind].map((change) => change.case))]]);
  const cases = changeKinds.flatMap((kind) => comparison[kind].map((each) => ({ change: changeNames[kind], ...each })));
  return `${JSON.stringify({ ...Object.fromEntries(ids), unchanged, uncompared, pairs, families, cases, notes })}\n`;
}

function toCsv(comparison: Comparison): string {
  const headings = 'change,case,name,family,kernel,base_verdict,head_verdict,base_reason,head_reason,reruns,accepted';
  const rows = changeKinds.flatMap((kind) =>
    comparison[kind].map(({ case: id, name, family, kernel, base, head, reruns, accepted }) => {
      const outcomes = [base.verdict, head.verdict, base.reason, head.reason];
      return [changeNames[kind], id, name, family, kernel, ...outcomes, reruns, accepted];
    }),
  );
  return [headings.split(','), ...rows].map(csvLine).join('');
}

const code = (text: string): string => markdownCode(shortened(text, MARKDOWN.cellLength));

function markdownTable(headings: string[], rows: string[][], most: number): string {
  const lines = [headings, headings.map(() => '---'), ...rows.slice(0, most)].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  return lines.join('\n') + (rows.length > most ? `\n\nAnd ${(rows.length - most).toLocaleString('en')} more.` : '');
}

function toMarkdown(comparison: Comparison): string {
  const { pairs, families, notes } = comparison;
  const failing = newRegressions(comparison).length;
  const label = (what: string, kernel: string) => code(pairs.length > 1 ? `${kernel}: ${what}` : what);
  const lists = changeKinds.flatMap((kind) => {
    const rows = comparison[kind].map((change) => [
      code(change.case),
      label(change.name, change.kernel),
      code(nameChange(change)),
      code(detailOf(change)),
    ]);
    if (rows.length === 0) return [];
    const table = markdownTable(['case', 'name', 'verdict', 'why'], rows, MARKDOWN.rowsInAList);
    const title = `${changeTitles[kind]} (${rows.length.toLocaleString('en')})`;
    return kind === 'regressions'
      ? `### ${title}\n\n${table}`
      : `<details><summary>${title}</summary>\n\n${table}\n\n</details>`;
  });
  const familyRows = families.map((family) => [label(family.family, family.kernel), ...familyCells(family).map(code)]);
  return `${[
    `## brepfarm: ${failing > 0 ? counted(failing, 'regression') : 'no regressions'}`,
    ...pairs.map(({ base, head }) => `${code(nameSide(base))} → ${code(nameSide(head))}`),
    `${tally(comparison)}.`,
    ...lists,
    markdownTable(['family', ...familyHeadings], familyRows, MARKDOWN.families),
    ...notes.map((note) => `> ${code(note)}`),
  ].join('\n\n')}\n`;
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const listed = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`);
  return content ? `<${name}${listed.join('')}>${content}</${name}>` : `<${name}${listed.join('')}/>`;
}

/** Only a new regression fails. What was failing before, is flaky or is accepted shows as skipped. */
function junitResult(kind: ChangeKind, change: CaseChange): 'failure' | 'skipped' | 'system-out' {
  if (kind === 'fixes') return 'system-out';
  return kind === 'regressions' && change.accepted === undefined ? 'failure' : 'skipped';
}

/** A test for each case that is listed, and one for all of the family's unchanged cases. */
function junitSuite(comparison: Comparison, { family, kernel, cases }: FamilyShift) {
  const classname = `${kernel}.${family}`;
  const changes = changeKinds.flatMap((kind) =>
    comparison[kind]
      .filter((change) => change.family === family && change.kernel === kernel)
      .map((change) => ({ kind, change, result: junitResult(kind, change) })),
  );
  const tests = changes.map(({ kind, change, result }) => {
    const message = `${changeNames[kind]}: ${nameChange(change)}`;
    const body =
      result === 'system-out'
        ? element(result, {}, escapeXml(message))
        : element(result, { message }, escapeXml(detailOf(change)));
    return element('testcase', { classname, name: `${change.name} [${change.case}]` }, body);
  });
  const rest = cases - changes.length;
  if (rest > 0)
    tests.push(element('testcase', { classname, name: 'unchanged cases' }, `<system-out>${rest}</system-out>`));
  const [failures, skipped] = ['failure', 'skipped'].map(
    (name) => changes.filter(({ result }) => result === name).length,
  );
  const attributes = { name: classname, tests: tests.length, failures, errors: 0, skipped };
  return {
    ...attributes,
    xml: element('testsuite', attributes, `\n${tests.map((test) => `    ${test}\n`).join('')}  `),
  };
}

function toJunit(comparison: Comparison): string {
  const suites = comparison.families.map((family) => junitSuite(comparison, family));
  const total = (key: 'tests' | 'failures') => suites.reduce((sum, suite) => sum + suite[key], 0);
  const attributes = { name: 'brepfarm compare', tests: total('tests'), failures: total('failures'), errors: 0 };
  const body = `\n${suites.map(({ xml }) => `  ${xml}\n`).join('')}`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', attributes, body)}\n`;
}

const writers = { json: toJson, markdown: toMarkdown, junit: toJunit, csv: toCsv };

export type ComparisonFormat = keyof typeof writers;

export const formatComparison = (comparison: Comparison, format: ComparisonFormat): string =>
  writers[format](comparison);
