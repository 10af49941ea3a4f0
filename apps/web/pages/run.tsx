import { casesRun, count, duration, moment, percent, plural, quantity, shortVersion } from '../lib/format.js';
import { VERDICTS } from '../lib/palette.js';
import { address, caseAddress, currentQuery, refined, runAddress } from '../lib/router.js';
import type { FamilyTotals, KernelTotals, Paged, ResultReport, RunDetail } from '../lib/types.js';
import { Histogram } from '../plots/distributions.js';
import { Download } from '../ui/download.js';
import { Filter } from '../ui/filter.js';
import { FailureCount, Kernel, runName, VerdictBar, VerdictLegend } from '../ui/labels.js';
import { Card, Facts, Loaded, Nothing, Page, Tile } from '../ui/layout.js';
import { isOpen, Progress } from '../ui/progress.js';
import { useOfRun, useRun } from '../ui/run-choice.js';
import { Pager, Table } from '../ui/table.js';
import { ResultTable } from '../ui/tables.js';

const familiesOf = (run: RunDetail) => [...new Set(run.families.map(({ family }) => family))];
const kernelsOf = (run: RunDetail) => run.kernels.map(({ kernel }) => kernel);
const showResults = () => document.getElementById('results')?.scrollIntoView({ behavior: 'smooth' });

function KernelTile({ totals }: { totals: KernelTotals }) {
  return (
    <Tile
      name={<Kernel name={totals.kernel} />}
      figure={percent(totals.failureRate)}
      unit={
        totals.judged
          ? `failing · ${count(totals.failures)} of ${count(totals.judged)}`
          : totals.results
            ? 'nothing supported'
            : 'no results'
      }
    >
      <VerdictBar verdicts={totals.verdicts} />
      <Facts
        facts={[
          ['Version', shortVersion(totals.version)],
          ['Widest tolerance ÷ size', quantity(totals.widestTolerance, 2)],
          ['Mean time', duration(totals.meanMs)],
        ]}
      />
    </Tile>
  );
}

function MatrixCell({ run, totals }: { run: number; totals: FamilyTotals | undefined }) {
  if (!totals) return null;
  const { family, kernel, failures } = totals;
  const query = currentQuery();
  return (
    <a
      class="cell"
      href={runAddress(run, { family, kernel, verdict: failures ? 'failing' : null })}
      aria-current={query.family === family && query.kernel === kernel ? 'true' : undefined}
      onClick={showResults}
    >
      <span class="row apart small">
        <FailureCount totals={totals} />
        <span class="muted">{totals.meanMs !== null && duration(totals.meanMs)}</span>
      </span>
      <VerdictBar verdicts={totals.verdicts} />
    </a>
  );
}

function Matrix({ run }: { run: RunDetail }) {
  const cell = (family: string, kernel: string) =>
    run.families.find((totals) => totals.family === family && totals.kernel === kernel);
  return (
    <Card
      title="Family by kernel"
      about="With the mean time of a case. Choose a cell to list its results."
      actions={<VerdictLegend totals={run.kernels} />}
    >
      <Table
        wide
        rows={familiesOf(run)}
        columns={[
          {
            title: 'Family',
            style: 'nowrap',
            cell: (family) => (
              <a href={runAddress(run.id, { family })} onClick={showResults}>
                {family}
              </a>
            ),
          },
          ...kernelsOf(run).map((kernel) => ({
            title: <Kernel name={kernel} />,
            cell: (family: string) => <MatrixCell run={run.id} totals={cell(family, kernel)} />,
          })),
        ]}
      />
    </Card>
  );
}

function Slowest({ run }: { run: RunDetail }) {
  const slowest = useOfRun<Paged<ResultReport>>(`/api/runs/${run.id}/results?order=slowest&limit=6`, run);
  return (
    <Card
      title="Slowest cases"
      actions={
        <a class="small" href={runAddress(run.id, { order: 'slowest' })} onClick={showResults}>
          All by time
        </a>
      }
    >
      <Loaded from={slowest}>
        {({ items }) => (
          <Table
            rows={items}
            columns={[
              {
                title: 'Case',
                cell: (result) => (
                  <a class="label" href={caseAddress(result.caseId, { run: run.id })}>
                    <span>{result.name}</span>
                  </a>
                ),
              },
              { title: 'Kernel', cell: (result) => <Kernel name={result.kernel} /> },
              { title: 'Time', style: 'number', cell: (result) => duration(result.ms) },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}

function Results({ run }: { run: RunDetail }) {
  const { family, kernel, verdict, signature, contact, parameter, bin, tolerance, order, offset } = currentQuery();
  const filter = { family, kernel, verdict, signature, contact, parameter, bin, tolerance };
  const results = useOfRun<Paged<ResultReport>>(
    address(`/api/runs/${run.id}/results`, { ...filter, order, offset, limit: 20 }),
    run,
  );
  const narrowed = [
    signature,
    contact,
    parameter && bin && `${parameter} from ${quantity(Number(bin))}`,
    tolerance && `tolerance ${tolerance === 'default' ? tolerance : quantity(Number(tolerance))}`,
  ]
    .filter(Boolean)
    .join(' · ');
  const widened = refined({
    signature: null,
    contact: null,
    parameter: null,
    bin: null,
    tolerance: null,
    offset: null,
  });
  return (
    <Card
      title="Results"
      actions={<Download from={address(`/api/runs/${run.id}/results.csv`, filter)}>Download CSV</Download>}
    >
      <div class="stack">
        <div class="row filters">
          <Filter label="Family" name="family" value={family} choices={familiesOf(run)} all="All" />
          <Filter label="Kernel" name="kernel" value={kernel} choices={kernelsOf(run)} all="All" />
          <Filter
            label="Verdict"
            name="verdict"
            value={verdict}
            choices={[{ value: 'failing', label: 'Any failure' }, ...VERDICTS]}
            all="All"
          />
          <Filter
            label="Order"
            name="order"
            value={order}
            choices={[{ value: 'slowest', label: 'Slowest first' }]}
            all="Worst first"
          />
        </div>
        {narrowed && (
          <p class="notice">
            Only the failures with {narrowed}. <a href={widened}>Show all</a>
          </p>
        )}
        <Loaded from={results}>
          {(page) => (
            <div>
              {page.items.length ? <ResultTable results={page.items} /> : <Nothing>No stored result matches.</Nothing>}
              <Pager page={page} />
            </div>
          )}
        </Loaded>
      </div>
    </Card>
  );
}

function summaryOf(run: RunDetail): string {
  const took = run.finishedAt && duration(Date.parse(run.finishedAt) - Date.parse(run.createdAt));
  const state = took ? `${run.state} ${run.state === 'finished' ? 'in' : 'after'} ${took}` : run.state;
  const { seeds, tolerances } = run;
  const facts = [
    casesRun(run),
    `started ${moment(run.createdAt)}`,
    state,
    seeds.length > 0 && `${seeds.length > 1 ? 'seeds' : 'seed'} ${seeds.join(', ')}`,
    tolerances.length > 0 && `at tolerance ${tolerances.map((each) => quantity(each)).join(', ')}`,
  ];
  return facts.filter(Boolean).join(' · ');
}

export function RunPage({ id }: { id: string }) {
  const detail = useRun<RunDetail>(id);
  const { signature, parameter } = currentQuery();
  const links = [
    ['Tolerance', '/tolerance', 'run'],
    ['Failures', '/failures', 'run'],
    ['Compare', '/compare', 'head'],
  ];
  return (
    <Loaded from={detail}>
      {(run) => {
        const results = (
          <div id="results" key="results">
            <Results run={run} />
          </div>
        );
        // Someone who came for one group or bin wants its results, not the whole run.
        const resultsFirst = Boolean(signature ?? parameter);
        return (
          <Page
            title={runName(run)}
            about={summaryOf(run)}
            actions={links.map(([name, path, key]) => (
              <a class="button" href={address(path, { [key]: run.id })}>
                {name}
              </a>
            ))}
          >
            {isOpen(run) && <Progress run={run} />}
            {run.faults > 0 && (
              <p class="notice" role="alert">
                The farm itself failed on {plural(run.faults, 'case')}, which therefore got no verdict.
              </p>
            )}
            {resultsFirst && results}
            <div class="tiles">
              {run.kernels.map((totals) => (
                <KernelTile key={totals.kernel} totals={totals} />
              ))}
            </div>
            {run.families.length > 0 && (
              <>
                <Matrix run={run} />
                {run.times.length > 0 && (
                  <div class="columns">
                    <Card title="Times" about="The kernel’s own time for each case.">
                      <Histogram
                        bins={run.times}
                        kernels={kernelsOf(run)}
                        binsToADecade={8}
                        label="time"
                        format={duration}
                      />
                    </Card>
                    <Slowest run={run} />
                  </div>
                )}
                {!resultsFirst && results}
              </>
            )}
          </Page>
        );
      }}
    </Loaded>
  );
}
