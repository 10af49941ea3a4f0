import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { Verdict } from '../../corpus/format/index.js';
import { newRegressions } from '../../jobs/analysis/compare/comparison.js';
import { compareStored } from '../../jobs/analysis/compare/stored.js';
import { countNews, saveAcceptances, saveFlaky } from '../../jobs/store/accepted.js';
import { addNight, forgetHistory } from '../../jobs/store/reports/testing/history.js';
import { temporaryFarm } from '../../jobs/testing/farm.js';
import { buildServer } from './app.js';
import type { Comparison, Overview } from './schemas/farm.js';

const farm = await temporaryFarm();
const { database } = farm;
const api = await buildServer(farm, { allow: [], log: (line) => expect.fail(line) });
afterAll(() => api.close().then(() => farm.close()));

const CASES = ['a0', 'a1', 'a2', 'b0', 'b1', 'b2'];
const RANKS: Partial<Record<Verdict, number>> = { pass: 2, tolerated: 2, unsupported: 1 };
const rank = (verdict: Verdict) => RANKS[verdict] ?? 0;
const verdict = fc.constantFrom<Verdict>('pass', 'pass', 'tolerated', 'unsupported', 'wrong', 'wrong', 'crash');

/** A night may lack a case, and may hold one twice. A case's family is its first letter. */
const night = fc.record({
  schedule: fc.constantFrom('first', 'second'),
  results: fc.array(fc.record({ caseId: fc.constantFrom(...CASES), verdict }), { minLength: 5, maxLength: 10 }),
  flaky: fc.subarray(CASES, { maxLength: 1 }),
});
const accepted = fc.subarray([...CASES, 'wrong/a', 'wrong/b', 'crash/a'], { maxLength: 4 });

const get = async <Body>(url: string, query: object = {}) =>
  (
    await api.inject({
      url,
      query: Object.fromEntries(Object.entries(query).map(([key, value]) => [key, String(value)])),
    })
  ).json<Body>();

test('the overview, Compare and the command agree with one another, and with the manual, on any history', async () => {
  const seen = { regressions: 0, carried: 0, outlooks: new Set() };
  const property = fc.asyncProperty(
    fc.array(night, { minLength: 3, maxLength: 7 }),
    accepted,
    async (nights, targets) => {
      await forgetHistory(database);
      await saveAcceptances(database, 'native', targets, 'known');
      for (const { schedule, results, flaky } of nights) {
        const run = await addNight(
          database,
          schedule,
          results.map((result) => ({ ...result, family: result.caseId[0] })),
        );
        await saveFlaky(
          database,
          run,
          flaky.map((id) => ({ kernel: 'native', case: id })),
        );
      }
      const dropped = (id: string, from: number, to: number) => {
        const [before, after] = [from, to].map((run) => nights[run - 1].results.find(({ caseId }) => caseId === id));
        const excused = [targets, nights[from - 1].flaky, nights[to - 1].flaky].flat().includes(id);
        return before && after && rank(after.verdict) < rank(before.verdict) && !excused;
      };

      const { lines } = await get<Overview>('/api/overview');
      expect(lines.map(({ schedule }) => schedule)).toEqual(
        [...new Set(nights.map(({ schedule }) => schedule))].sort(),
      );
      for (const { schedule, run, kernels } of lines) {
        const [head, { previousRunId: base, ...standing }] = [run!.id, kernels[0]];
        const line = nights.flatMap((each, index) => (each.schedule === schedule ? [index + 1] : []));
        const open = CASES.filter((id) => line.slice(0, -1).some((earlier) => dropped(id, earlier, head)));
        expect([head, standing.openRegressions, standing.news]).toEqual([
          line.at(-1),
          open.length,
          await countNews(database, head),
        ]);
        if (base === null) continue;

        const regressions = CASES.filter((id) => dropped(id, base, head));
        const side = (run: number) => ({ run, kernel: 'native', version: '1' });
        const { comparison: command } = await compareStored(database, side(base), side(head));
        expect(
          newRegressions(command)
            .map((change) => change.case)
            .sort(),
        ).toEqual(regressions);

        const kinds = {
          regression: command.regressions,
          fix: command.fixes,
          'still failing': command.stillFailing,
          flaky: command.flaky,
        };
        for (const [change, listed] of Object.entries(kinds)) {
          const page = await get<Comparison>('/api/comparison', {
            base,
            head,
            baseKernel: 'native',
            headKernel: 'native',
            change,
          });
          expect(page.cases.items.map(({ caseId, accepted }) => [caseId, accepted]).sort(), change).toEqual(
            listed.map((each) => [each.case, each.accepted ?? null]).sort(),
          );
          expect(page.compared).toBe(command.unchanged + Object.values(kinds).flat().length);
        }

        const outlook = regressions.length > 0 ? 'worse' : command.fixes.length > 0 ? 'better' : 'same';
        expect(standing).toMatchObject({ regressions: regressions.length, fixes: command.fixes.length, outlook });
        seen.regressions += regressions.length;
        seen.carried += open.length - regressions.length;
        seen.outlooks.add(outlook);
      }
    },
  );
  await fc.assert(property, { seed: 19, numRuns: 30 });
  expect([seen.regressions > 0, seen.carried > 0, seen.outlooks.size]).toEqual([true, true, 3]);
});
