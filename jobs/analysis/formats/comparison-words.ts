import type { CaseChange, ChangeKind, Comparison, FamilyShift, Shift, Side } from '../compare/comparison.js';
import { isRight, nameVerdict } from '../trial.js';
import { counted, figure } from './words.js';

export const changeTitles: Record<ChangeKind, string> = {
  regressions: 'Regressions',
  fixes: 'Fixes',
  stillFailing: 'Still failing',
  flaky: 'Flaky',
};

/** `2 regressions, 0 fixes, 5 still failing, 1 flaky, 992 unchanged`. It holds no text of a user's. */
export function tally({ regressions, fixes, stillFailing, flaky, slower, unchanged, uncompared }: Comparison): string {
  const accepted = regressions.filter((change) => change.accepted !== undefined).length;
  return [
    counted(regressions.length, 'regression') + (accepted > 0 ? ` (${accepted} accepted)` : ''),
    counted(fixes.length, 'fix', 'fixes'),
    counted(stillFailing.length, 'still failing', 'still failing'),
    counted(flaky.length, 'flaky', 'flaky'),
    ...(slower ? [counted(slower.length, 'slower', 'slower')] : []),
    counted(unchanged, 'unchanged', 'unchanged'),
    ...(uncompared > 0 ? [`${counted(uncompared, 'case')} on one side only`] : []),
  ].join(', ');
}

export function nameSide({ run, kernel, version }: Side): string {
  const short = version.replace(/^([0-9a-f]{12})[0-9a-f]{28,}$/, '$1');
  const telling = version !== 'external' && !kernel.includes(`@${short}`);
  return `${kernel}${telling ? ` ${short}` : ''} (run ${run})`;
}

export const nameChange = ({ base, head }: Pick<CaseChange, 'base' | 'head'>): string =>
  `${nameVerdict(base)} → ${nameVerdict(head)}`;

export const nameSlowdown = ({ base, head }: Shift<number>): string => `${figure(base)} ms → ${figure(head)} ms`;

/** The one thing most worth knowing about a change. */
export function detailOf({ base, head, contradiction, accepted }: CaseChange): string {
  if (contradiction) return `run again, the ${contradiction.side} gave ${nameVerdict(contradiction)}`;
  if (accepted !== undefined) return `accepted: ${accepted}`;
  return (isRight(head) ? base.reason : head.reason) ?? '';
}

function shift<Value>({ base, head }: Shift<Value>, write: (value: Value) => string): string {
  return write(base) === write(head) ? write(head) : `${write(base)} → ${write(head)}`;
}

export const familyHeadings = ['cases', 'failures', 'worst deviation', 'breaking point', 'time'];

/** The cells under `familyHeadings`. Breaking points are given for the parameters whose point moved. */
export function familyCells({ cases, failures, worstDeviation, breakingPoints, time }: FamilyShift): string[] {
  const moved = breakingPoints.filter(({ base, head }) => base !== head);
  const point = (value: number | null) => (value === null ? 'none' : figure(value, 2));
  const points = moved.map((each) => `${each.parameter} ${shift(each, point)}`).join(', ');
  return [
    cases.toLocaleString('en'),
    shift(failures, (count) => count.toLocaleString('en')),
    shift(worstDeviation, (value) => figure(value, 2)),
    points || (breakingPoints.length > 0 ? 'same' : '-'),
    !time ? '-' : time.trend === 'same' ? 'same' : `${time.trend} (×${figure(time.ratio, 2)})`,
  ];
}
