import { useApi, useChanges } from '../lib/api.js';
import { brief, count, duration, percent, plural, quantity } from '../lib/format.js';
import { address, caseAddress, currentQuery, refined, useSettled } from '../lib/router.js';
import type { Change, Comparison, FamilyTotals, RunChoice } from '../lib/types.js';
import { AcceptButton, Accepted } from '../ui/accept.js';
import { Download } from '../ui/download.js';
import { Filter } from '../ui/filter.js';
import { VerdictLabel } from '../ui/labels.js';
import { Card, Empty, Loaded, Nothing, Page, Problem } from '../ui/layout.js';
import { isOpen } from '../ui/progress.js';
import { findRun, runOptions, Shortfall, useRun, WithRuns } from '../ui/run-choice.js';
import { StartSweep } from '../ui/start-sweep.js';
import { Pager, Table } from '../ui/table.js';

type Sides = Record<'base' | 'baseKernel' | 'head' | 'headKernel', string>;

const CHANGES: Record<Change, { title: string; about: string; style: string }> = {
  regression: { title: 'Regressions', about: 'did better in the base than in the head', style: 'bad' },
  fix: { title: 'Fixes', about: 'pass in the head, and did not in the base', style: 'good' },
  'still failing': { title: 'Still failing', about: 'fail in the base, and do not pass in the head', style: '' },
  flaky: { title: 'Flaky', about: 'gave another verdict when run again', style: '' },
};

const total = ({ counts }: Comparison, change: Change, family?: string, of: 'cases' | 'accepted' = 'cases') =>
  counts.reduce((sum, row) => sum + (row.change === change && row.family === (family ?? row.family) ? row[of] : 0), 0);

function ChangeTile({ comparison, change }: { comparison: Comparison; change: Change }) {
  const [cases, accepted] = [total(comparison, change), total(comparison, change, undefined, 'accepted')];
  if (change === 'flaky' && cases === 0) return null;
  return (
    <a
      class="card stack tight"
      href={refined({ change, family: null, offset: null })}
      aria-current={comparison.change === change ? 'true' : undefined}
    >
      <h3>{CHANGES[change].title}</h3>
      <span class={`figure ${cases > accepted ? CHANGES[change].style : ''}`}>
        {count(cases)}
        {accepted > 0 && <small>{count(accepted)} accepted</small>}
      </span>
      <span class="muted small">Cases that {CHANGES[change].about}</span>
    </a>
  );
}

function Families({ comparison }: { comparison: Comparison }) {
  const { base, head } = comparison;
  const shift = (format: (totals: FamilyTotals) => string) => (family: string) => {
    const [before, after] = [base, head]
      .map((side) => side.find((totals) => totals.family === family))
      .map((totals) => (totals ? format(totals) : 'not run'));
    return [<span class="muted">{before} to </span>, after];
  };
  const cases = (change: Change) => ({
    title: CHANGES[change].title,
    style: 'number' as const,
    cell: (family: string) => {
      const cases = total(comparison, change, family);
      return cases ? (
        <a class={CHANGES[change].style} href={refined({ change, family, offset: null })}>
          {count(cases)}
        </a>
      ) : (
        <span class="muted">0</span>
      );
    },
  });
  return (
    <Card
      title="By family"
      about="From the base to the head. Rates, deviations and times are over all of each side’s cases."
    >
      <Table
        wide
        rows={[...new Set([...base, ...head].map(({ family }) => family))].sort()}
        columns={[
          { title: 'Family', style: 'nowrap', cell: (family) => family },
          ...(comparison.sharesCases ? [cases('regression'), cases('fix')] : []),
          { title: 'Failure rate', style: 'number', cell: shift((totals) => percent(totals.failureRate)) },
          {
            title: 'Worst deviation ÷ size',
            style: 'number',
            cell: shift((totals) => quantity(totals.worstDeviation, 2)),
          },
          { title: 'Mean time', style: 'number', cell: shift((totals) => duration(totals.meanMs)) },
        ]}
      />
    </Card>
  );
}

function Cases({ comparison: { cases, change }, sides }: { comparison: Comparison; sides: Sides }) {
  const { family } = currentQuery();
  const formats = { markdown: 'Markdown', junit: 'JUnit', csv: 'CSV' };
  const downloads = Object.entries(formats).map(([format, name]) => (
    <Download from={address('/api/comparison/report', { ...sides, format })}>{name}</Download>
  ));
  const verdictIn = (run: string, caseId: string, verdict: Comparison['cases']['items'][number]['baseVerdict']) => (
    <a class="plain" href={caseAddress(caseId, { run })}>
      <VerdictLabel verdict={verdict} />
    </a>
  );
  return (
    <Card
      title={`${CHANGES[change].title}${family ? ` in ${family}` : ''}`}
      about={
        <>
          As stored. <code>brepfarm compare</code> also runs each difference again, to tell the flaky ones.
        </>
      }
      actions={downloads}
    >
      {cases.items.length === 0 ? (
        <Nothing>There are no cases that {CHANGES[change].about}.</Nothing>
      ) : (
        <Table
          wide
          rows={cases.items}
          columns={[
            {
              title: 'Case',
              style: 'prose',
              cell: (row) => (
                <a class="clamp" href={caseAddress(row.caseId, { run: change === 'fix' ? sides.base : sides.head })}>
                  {row.name}
                </a>
              ),
            },
            { title: 'Base', cell: (row) => verdictIn(sides.base, row.caseId, row.baseVerdict) },
            { title: 'Head', cell: (row) => verdictIn(sides.head, row.caseId, row.headVerdict) },
            {
              title: 'Reason',
              style: 'prose',
              cell: (row) => [
                <span class="clamp muted">{brief(row.reason)}</span>,
                row.accepted !== null && <Accepted reason={row.accepted} />,
              ],
            },
            {
              title: '',
              style: 'number',
              cell: (row) =>
                row.accepted === null &&
                change !== 'fix' && <AcceptButton kernel={sides.headKernel} target={row.caseId} />,
            },
          ]}
        />
      )}
      <Pager page={cases} />
    </Card>
  );
}

function Differences({ sides }: { sides: Sides }) {
  const { change, family, offset } = currentQuery();
  const runs = [useRun(sides.base).data, useRun(sides.head).data];
  const open = runs.some((run) => run && isOpen(run));
  const resource = useApi<Comparison>(
    address('/api/comparison', { ...sides, change, family, offset, limit: 20 }),
    () => (open ? 5000 : undefined),
    `${open} ${useChanges()}`,
  );
  return (
    <Loaded from={resource}>
      {(comparison) => (
        <>
          <Shortfall run={runs[0]} />
          {sides.base !== sides.head && <Shortfall run={runs[1]} />}
          {comparison.pruned && (
            <p class="notice">One side was pruned of its passing results, so regressions or fixes may be missing.</p>
          )}
          {comparison.sharesCases ? (
            <>
              <p class="muted">Compared on the {plural(comparison.compared, 'case')} that both sides have.</p>
              <div class="tiles">
                {(Object.keys(CHANGES) as Change[]).map((each) => (
                  <ChangeTile key={each} comparison={comparison} change={each} />
                ))}
              </div>
            </>
          ) : (
            <p class="notice">
              These runs have no case in common, so only their totals compare. Runs with the same seed and families
              share their cases.
            </p>
          )}
          <Families comparison={comparison} />
          {comparison.sharesCases && <Cases comparison={comparison} sides={sides} />}
        </>
      )}
    </Loaded>
  );
}

/** What the address leaves open, the server suggests. The base is undefined until it has, and null if there is none. */
function useSides(runs: RunChoice[], latest: string) {
  const query = currentQuery();
  const head = query.head ?? latest;
  const kernels = findRun(runs, head)?.kernels ?? [];
  const headKernel = query.headKernel ?? kernels.at(0) ?? 'native';
  const suggestion = useApi<{ base: number; baseKernel: string } | null>(
    query.base ? undefined : address('/api/comparison/base', { head, headKernel }),
  );
  if (!query.base) {
    const found = suggestion.stale ? undefined : suggestion.data;
    return { head, headKernel, from: found && { ...found, base: String(found.base) }, error: suggestion.error };
  }
  const others = (findRun(runs, query.base)?.kernels ?? []).filter(
    (name) => query.base !== head || name !== headKernel,
  );
  const baseKernel = query.baseKernel ?? (others.includes(headKernel) ? headKernel : (others.at(0) ?? headKernel));
  return { head, headKernel, from: { base: query.base, baseKernel } };
}

function Compare({ runs, latest }: { runs: RunChoice[]; latest: string }) {
  const { from, error, ...to } = useSides(runs, latest);
  const sides = from ? { ...from, ...to } : undefined;
  useSettled(sides);
  const shown: Partial<Sides> = { ...from, ...to };
  const side = (name: 'base' | 'head', label: string) => (
    <>
      <Filter
        label={`${label} run`}
        name={name}
        value={shown[name]}
        choices={runOptions(runs)}
        resets={(id) => [
          'change',
          'family',
          ...(findRun(runs, id)?.kernels.includes(shown[`${name}Kernel`] ?? '') ? [] : [`${name}Kernel`]),
        ]}
      />
      <Filter
        label={`${label} kernel`}
        name={`${name}Kernel`}
        value={shown[`${name}Kernel`]}
        choices={findRun(runs, shown[name] ?? '')?.kernels ?? []}
        resets={['change', 'family']}
      />
    </>
  );
  const isItself = sides && sides.base === sides.head && sides.baseKernel === sides.headKernel;
  return (
    <Page
      title="Compare"
      about="Two runs or two kernels, case by case."
      actions={[side('base', 'Base'), side('head', 'Head')]}
    >
      <Problem error={error} />
      {from === null && (
        <Empty
          title="Nothing to compare with"
          about="It takes two runs, or two kernels in one run."
          actions={<StartSweep />}
        />
      )}
      {isItself && (
        <Empty title="Both sides are the same" about="Choose another run or another kernel for one of them." />
      )}
      {sides && !isItself && <Differences sides={sides} />}
    </Page>
  );
}

export const ComparePage = () => (
  <WithRuns
    title="Compare"
    promise="With two runs, or two kernels in one run, this page lists the regressions and the fixes."
  >
    {(runs, latest) => <Compare runs={runs} latest={latest} />}
  </WithRuns>
);
