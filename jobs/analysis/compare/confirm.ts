import type { Case } from '../../../corpus/format/index.js';
import type { Kernel } from '../../kernels/resolve.js';
import type { CaseRunner } from '../../kernels/runner.js';
import { counted } from '../formats/words.js';
import type { CaseChange, Comparison, FamilyShift, Shift } from './comparison.js';
import { deservesRetiming, shiftInTime } from './statistics.js';
import { standingOf } from './stored.js';

/** What it takes to run a comparison's cases again. A side is absent when its very version cannot be had here. */
export interface Replay extends Partial<Shift<Kernel>> {
  runner: CaseRunner;
  loadCase(id: string): Promise<Case>;
  signal?: AbortSignal;
  onStep?: (text: string) => void;
}

export const DEFAULT_RERUNS = 3;

/** A few differences can each be run more often than the least, and need it: no other case will betray the kernel. */
const FIRST_WAVE = { most: 12, inAll: 300 };
/** Once a kernel has shown itself flaky, three agreeing runs prove little. Waves go on until one finds nothing more. */
const LATER_WAVE = 24;
const MOST_WAVES = 5;
/** Each rerun of a true timeout takes the whole time limit. */
const TIMEOUTS_IN_A_WAVE = 3;

/** Runs one difference again on both sides, and stops at the first answer that contradicts the stored one. */
async function rerun(change: CaseChange, times: number, replay: Replay): Promise<void> {
  const subject = await replay.loadCase(change.case);
  const sides = (['head', 'base'] as const).flatMap((side) => {
    const kernel = replay[side];
    return kernel ? [{ side, kernel }] : [];
  });
  const slow = sides.some(({ side }) => change[side].verdict === 'timeout');
  for (let left = slow ? Math.min(times, TIMEOUTS_IN_A_WAVE) : times; left > 0 && !replay.signal?.aborted;) {
    // Answers that are asked for together share one reference, which costs more than most answers do.
    const together = slow ? 1 : Math.min(left, Math.max(change.reruns, DEFAULT_RERUNS));
    const asked = Array.from({ length: together }, () => sides).flat();
    const examined = await replay.runner.examine(
      subject,
      asked.map(({ kernel }) => kernel),
    );
    change.reruns += together;
    left -= together;
    for (const [index, { side }] of asked.entries()) {
      const { verdict, check, reason } = examined[index].ruling;
      if (standingOf(verdict) === standingOf(change[side].verdict)) continue;
      change.contradiction = { side, verdict, check, reason };
      return;
    }
  }
}

/** Runs every regression and fix again, at least `reruns` times, and moves those that do not hold to `flaky`. */
export async function confirmDifferences(comparison: Comparison, reruns: number, replay: Replay): Promise<Comparison> {
  const differences = [...comparison.regressions, ...comparison.fixes].map((change) => ({ ...change }));
  const steady = (changes: CaseChange[]) => changes.filter(({ contradiction }) => !contradiction);
  let times = Math.max(reruns, Math.min(FIRST_WAVE.most, Math.floor(FIRST_WAVE.inAll / differences.length)));
  for (let wave = 0, open = differences; wave < MOST_WAVES; wave++, times = Math.max(reruns, LATER_WAVE)) {
    for (const [index, change] of open.entries()) {
      if (replay.signal?.aborted) break;
      replay.onStep?.(`running differences again: ${index + 1} of ${open.length}`);
      await rerun(change, times, replay);
    }
    // A busy machine explains a timeout, and casts no doubt on the other verdicts.
    const byChance = open.some(
      (change) => change.contradiction && change[change.contradiction.side].verdict !== 'timeout',
    );
    const inDoubt = (change: CaseChange) =>
      byChance || [change.base, change.head].some(({ verdict }) => verdict === 'timeout');
    if (steady(open).length === open.length) break;
    open = steady(open).filter(inDoubt);
  }
  const missed = differences.filter((change) => change.reruns === 0).length;
  return {
    ...comparison,
    regressions: steady(differences.slice(0, comparison.regressions.length)),
    fixes: steady(differences.slice(comparison.regressions.length)),
    flaky: differences.filter(({ contradiction }) => contradiction),
    notes: [
      ...comparison.notes,
      ...(missed ? [`Time ran out with ${counted(missed, 'difference')} not run again.`] : []),
    ],
  };
}

const RETIMING = { cases: 24, fewestCases: 10, rounds: 3, patienceMs: 5000 };

/** The least of several times on each side, taken turn about so that both sides meet the same load. */
async function timeBoth(subject: Case, kernels: readonly Kernel[], runner: CaseRunner): Promise<number[]> {
  const least = [Infinity, Infinity];
  for (let round = 0; round < RETIMING.rounds; round++) {
    for (const side of round % 2 === 0 ? [0, 1] : [1, 0]) {
      const { status, ms = Infinity } = await runner.evaluate(subject, kernels[side]);
      if (status === 'ok') least[side] = Math.min(least[side], ms);
    }
  }
  return least;
}

/** Times a sample of a family again when its stored times hint at a change. */
export async function confirmTime(family: FamilyShift, ids: readonly string[], replay: Replay): Promise<FamilyShift> {
  const { base, head, runner } = replay;
  if (!base || !head || !family.time || !deservesRetiming(family.time)) return family;
  replay.onStep?.(`timing ${family.family} again`);
  const start = performance.now();
  const times: number[][] = [];
  for (const id of ids.slice(0, RETIMING.cases)) {
    if (replay.signal?.aborted) return family;
    if (times.length >= RETIMING.fewestCases && performance.now() - start > RETIMING.patienceMs) break;
    const pair = await timeBoth(await replay.loadCase(id), [base, head], runner);
    if (pair.every(Number.isFinite)) times.push(pair);
  }
  return { ...family, time: shiftInTime(times, true) ?? family.time };
}
