// How comparisons, failure groups and nights look on a terminal.
import { changeKinds, type Comparison } from '../../jobs/analysis/compare/comparison.js';
import type { FailureGroup } from '../../jobs/analysis/failures.js';
import * as words from '../../jobs/analysis/formats/comparison-words.js';
import { originOf } from '../../jobs/analysis/formats/night.js';
import { shortened } from '../../jobs/analysis/formats/words.js';
import { describeSize } from '../../jobs/analysis/minimize.js';
import { headline, type NightReport } from '../../jobs/analysis/night/report.js';
import { printable } from '../../jobs/log.js';
import type { Acceptance } from '../../jobs/store/accepted.js';
import { moment } from './investigation.js';
import { table, whole } from './output.js';

const CHANGES_SHOWN = { regressions: 10, fixes: 5, stillFailing: 5, flaky: 5 };
const GROUPS_SHOWN = 25;
const DETAIL_LENGTH = 150;

const paragraph = (...lines: string[]): string => lines.map(printable).join('\n');
const andMore = (hidden: number): string[] => (hidden > 0 ? [`  and ${whole(hidden)} more, which --all lists`] : []);

function changeLists(comparison: Comparison, all: boolean): string[] {
  return changeKinds.flatMap((kind) => {
    const changes = comparison[kind];
    if (changes.length === 0) return [];
    const shown = all ? changes : changes.slice(0, CHANGES_SHOWN[kind]);
    const lines = shown.flatMap((change) => {
      const kernel = comparison.pairs.length > 1 ? `${change.kernel}: ` : '';
      const line = `  ${change.case}  ${kernel}${shortened(change.name, 60)}: ${words.nameChange(change)}`;
      const detail = kind === 'regressions' || kind === 'flaky' || change.accepted ? words.detailOf(change) : '';
      return detail ? [line, `      ${shortened(detail, DETAIL_LENGTH)}`] : [line];
    });
    const title = `${words.changeTitles[kind]} (${whole(changes.length)})`;
    return [[title, ...lines, ...andMore(changes.length - shown.length)].map(printable).join('\n')];
  });
}

/** A titled list of lines, or nothing. */
function listing(title: string, lines: string[], all: boolean): string[] {
  const shown = all ? lines : lines.slice(0, CHANGES_SHOWN.regressions);
  const heading = `${title} (${whole(lines.length)})`;
  return lines.length > 0 ? [paragraph(heading, ...shown, ...andMore(lines.length - shown.length))] : [];
}

export function comparisonText(comparison: Comparison, all = false): string {
  const { pairs, families, slower = [], notes } = comparison;
  const slowLines = slower.map((each) => `  ${each.case}  ${shortened(each.name, 60)}: ${words.nameSlowdown(each)}`);
  const labels = pairs.length > 1 ? (['family', 'kernel'] as const) : (['family'] as const);
  const rows = families.map((shift) => [...labels.map((label) => shift[label]), ...words.familyCells(shift)]);
  return [
    paragraph(...pairs.map(({ base, head }) => `${words.nameSide(base)} → ${words.nameSide(head)}`)),
    table([...labels, ...words.familyHeadings], rows),
    ...changeLists(comparison, all),
    ...listing('Slower', slowLines, all),
    paragraph(`${words.tally(comparison)}.`, ...notes),
  ].join('\n\n');
}

function standing({ failures, news, reasons }: FailureGroup): string {
  if (news === failures) return '';
  const why = reasons.length > 0 ? shortened(reasons.join('; '), 50) : 'flaky';
  return news === 0 ? why : `all but ${whole(news)}: ${why}`;
}

export function groupsText(groups: readonly FailureGroup[], all = false): string {
  const shown = all ? groups : groups.slice(0, GROUPS_SHOWN);
  const columns = groups.some((group) => standing(group) !== '') ? 8 : 7;
  const headings = ['count', 'kernel', 'verdict', 'signature', 'first seen', 'last seen', 'smallest', 'accepted'];
  const rows = shown.map((group) => {
    const { failures, kernel, verdict, signature, firstSeen, lastSeen, smallestNews, exampleCaseId } = group;
    const seen = [firstSeen, lastSeen].map(moment);
    return [
      failures,
      shortened(kernel, 40),
      verdict,
      signature,
      ...seen,
      smallestNews ?? exampleCaseId,
      standing(group),
    ].slice(0, columns);
  });
  return [table(headings.slice(0, columns), rows), ...andMore(groups.length - shown.length)].join('\n');
}

export function unexpectedPassesText(passes: readonly Acceptance[]): string[] {
  const lines = passes.map(({ kernel, target, reason }) => `  ${kernel}: ${target}, accepted as "${reason}"`);
  return lines.length > 0 ? [paragraph('Unexpected passes; "accept --remove" withdraws them', ...lines)] : [];
}

export function nightText(report: NightReport, all = false): string {
  const { error, findings } = report;
  if (!findings) return paragraph(...headline(report), error ?? '');
  const { comparison, groups, minimized, stillOpen = [], unexpectedPasses, newSeed } = findings;
  const smaller = minimized.flatMap((each) => [
    `  ${each.case}  ${each.kernel}: ${each.verdict}, ${describeSize(each.size)}, from ${each.from}`,
    ...(originOf(each) ? [`      ${originOf(each)}`] : []),
  ]);
  const open = stillOpen.map(
    (each) =>
      `  ${each.case}  ${each.kernel}: ${shortened(each.name, 60)}: ${words.nameChange(each)}, since run ${each.baseRun}`,
  );
  return [
    ...(comparison ? [comparisonText(comparison, all)] : []),
    ...listing('Regressions that are still open', open, all),
    ...(groups.length > 0 ? [groupsText(groups, all)] : []),
    ...(smaller.length > 0 ? [paragraph('Minimised', ...smaller)] : []),
    ...unexpectedPassesText(unexpectedPasses),
    paragraph(...headline(report), `The new seed was ${newSeed}.`, ...(error ? [`Error: ${error}.`] : [])),
  ].join('\n\n');
}
