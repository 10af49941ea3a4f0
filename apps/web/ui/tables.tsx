import { ago, brief, count, duration, moment, parameterList, quantity } from '../lib/format.js';
import { caseAddress, runAddress } from '../lib/router.js';
import type { ResultReport, RunReport } from '../lib/types.js';
import { Standing } from './accept.js';
import { FailureCount, Kernel, RunLink, StagedVerdict, VerdictBar } from './labels.js';
import { Table } from './table.js';

export const When = ({ time }: { time: string }) => (
  <time dateTime={time} title={moment(time)}>
    {ago(time)}
  </time>
);

export function RunTable({ runs }: { runs: readonly RunReport[] }) {
  const kernelsOf = (run: RunReport) =>
    run.kernels.map((totals) => (
      <a key={totals.kernel} class="cell" href={runAddress(run.id, { kernel: totals.kernel })}>
        <span class="row apart small">
          <Kernel name={totals.kernel} />
          <FailureCount totals={totals} />
        </span>
        <VerdictBar verdicts={totals.verdicts} />
      </a>
    ));
  return (
    <Table
      wide
      rows={runs}
      columns={[
        {
          title: 'Run',
          style: 'nowrap',
          cell: (run) => (
            <>
              <RunLink run={run} /> {run.state !== 'finished' && <span class="tag">{run.state}</span>}
            </>
          ),
        },
        { title: 'Started', style: 'nowrap', cell: (run) => <When time={run.createdAt} /> },
        {
          title: 'Cases',
          style: 'number',
          cell: (run) => [count(run.done), run.done < run.cases && <span class="muted"> of {count(run.cases)}</span>],
        },
        { title: 'Seed', style: 'number', cell: (run) => run.seeds.join(', ') || '–' },
        {
          title: 'Verdicts',
          cell: (run) => <div class="cells">{kernelsOf(run)}</div>,
        },
      ]}
    />
  );
}

export function ResultTable({ results }: { results: readonly ResultReport[] }) {
  return (
    <Table
      wide
      rows={results}
      columns={[
        {
          title: 'Case',
          style: 'prose',
          cell: (result) => (
            <>
              <a class="clamp" href={caseAddress(result.caseId, { run: result.runId })}>
                {result.name}
              </a>
              <div class="clamp one muted small" title={parameterList(result.parameters)}>
                {parameterList(result.parameters)}
              </div>
            </>
          ),
        },
        { title: 'Kernel', cell: (result) => <Kernel name={result.kernel} /> },
        { title: 'Verdict', cell: (result) => <StagedVerdict {...result} /> },
        {
          title: 'Reason',
          style: 'prose',
          cell: (result) => [<span class="clamp muted">{brief(result.reason)}</span>, <Standing {...result} />],
        },
        {
          title: 'Tolerance asked',
          style: 'number',
          cell: ({ caseTolerance }) =>
            caseTolerance === null ? <span class="muted">default</span> : quantity(caseTolerance),
        },
        { title: 'Deviation', style: 'number', cell: (result) => quantity(result.deviation, 2) },
        { title: 'Time', style: 'number', cell: (result) => duration(result.ms) },
      ]}
    />
  );
}
