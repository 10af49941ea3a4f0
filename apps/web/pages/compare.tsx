import { useApi } from '../lib/api.js';
import { brief, count, duration, percent, quantity } from '../lib/format.js';
import { address, caseAddress, currentQuery, refined } from '../lib/router.js';
import type { Change, Comparison, FamilyTotals, RunChoice } from '../lib/types.js';
import { Filter } from '../ui/filter.js';
import { VerdictLabel } from '../ui/labels.js';
import { Card, Empty, Loaded, Nothing, Page } from '../ui/layout.js';
import { runOptions, WithRuns } from '../ui/run-choice.js';
import { StartSweep } from '../ui/start-sweep.js';
import { Pager, Table } from '../ui/table.js';

type Sides = Record<'base' | 'baseKernel' | 'head' | 'headKernel', string>;

const CHANGES: Record<Change, { title: string; about: string; style: string }> = {
  regression: { title: 'Regressions', about: 'passed in the base, and fail in the head', style: 'bad' },
  fix: { title: 'Fixes', about: 'failed in the base, and pass in the head', style: 'good' },
  'still failing': { title: 'Still failing', about: 'fail in both', style: '' },
  flaky: { title: 'Flaky', about: 'gave another verdict when run again', style: '' },
};

/** What the address leaves open: the same kernel's run before, or else another kernel of the same run. */
function sidesOf(runs: RunChoice[], latest: string): Sides | undefined {
  const query = currentQuery();
  const find = (id: string) => runs.find((run) => String(run.id) === id);
  const head = query.head ?? latest;
  const headKernel = query.headKernel ?? find(head)?.kernels[0] ?? 'native';
  const earlier = runs.slice(runs.findIndex(({ id }) => String(id) === head) + 1);
  const base =
    query.base ??
    String(
      earlier.find(({ kernels }) => kernels.includes(headKernel))?.id ??
        (find(head)?.kernels[1] ? head : (earlier.at(0)?.id ?? head)),
    );
  const kernels = (find(base)?.kernels ?? [headKernel]).filter((kernel) => base !== head || kernel !== headKernel);
  const baseKernel = query.baseKernel ?? (kernels.includes(headKernel) ? headKernel : kernels.at(0));
  return baseKernel === undefined ? undefined : { base, baseKernel, head, headKernel };
}

const total = ({ counts }: Comparison, change: Change, family?: string) =>
  counts.reduce(
    (sum, row) => sum + (row.change === change && row.family === (family ?? row.family) ? row.cases : 0),
    0,
  );

function ChangeTiles({ comparison }: { comparison: Comparison }) {
  return (
    <div class="tiles">
      {(Object.keys(CHANGES) as Change[]).map((change) => (
        <a
          key={change}
          class="card stack tight"
          href={refined({ change, family: null, offset: null })}
          aria-current={comparison.change === change ? 'true' : undefined}
        >
          <h3>{CHANGES[change].title}</h3>
          <span class={`figure ${total(comparison, change) ? CHANGES[change].style : ''}`}>
            {count(total(comparison, change))}
          </span>
          <span class="muted small">Cases that {CHANGES[change].about}</span>
        </a>
      ))}
    </div>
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
    <Card title="By family" about="From the base to the head.">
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
    <a class="button" href={address('/api/comparison/report', { ...sides, format })} download>
      {name}
    </a>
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
            { title: 'Reason', style: 'prose', cell: (row) => <span class="clamp muted">{brief(row.reason)}</span> },
          ]}
        />
      )}
      <Pager page={cases} />
    </Card>
  );
}

function Compare({ runs, sides }: { runs: RunChoice[]; sides: Sides }) {
  const { change, family, offset } = currentQuery();
  const resource = useApi<Comparison>(address('/api/comparison', { ...sides, change, family, offset, limit: 20 }));
  const side = (name: 'base' | 'head', label: string) => (
    <>
      <Filter
        label={`${label} run`}
        name={name}
        value={sides[name]}
        choices={runOptions(runs)}
        resets={[`${name}Kernel`, 'change', 'family']}
      />
      <Filter
        label={`${label} kernel`}
        name={`${name}Kernel`}
        value={sides[`${name}Kernel`]}
        choices={runs.find(({ id }) => String(id) === sides[name])?.kernels ?? []}
        resets={['change', 'family']}
      />
    </>
  );
  return (
    <Page
      title="Compare"
      about="Two runs or two kernels, case by case."
      actions={[side('base', 'Base'), side('head', 'Head')]}
    >
      <Loaded from={resource}>
        {(comparison) => (
          <>
            {comparison.sharesCases ? (
              <ChangeTiles comparison={comparison} />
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
    </Page>
  );
}

export const ComparePage = () => (
  <WithRuns
    title="Compare"
    promise="With two runs, or two kernels in one run, this page lists the regressions and the fixes."
  >
    {(runs, latest) => {
      const sides = sidesOf(runs, latest);
      if (sides) return <Compare runs={runs} sides={sides} />;
      return (
        <Page title="Compare">
          <Empty
            title="Nothing to compare with"
            about="It takes two runs, or two kernels in one run."
            actions={<StartSweep />}
          />
        </Page>
      );
    }}
  </WithRuns>
);
