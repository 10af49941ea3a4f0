import { useApi } from '../lib/api.js';
import { count, duration, moment, percent, plural, quantity } from '../lib/format.js';
import { VERDICTS } from '../lib/palette.js';
import { address, caseAddress, currentQuery, refined, runAddress } from '../lib/router.js';
import type { FamilyTotals, KernelTotals, Paged, ResultReport, RunDetail } from '../lib/types.js';
import { Histogram } from '../plots/distributions.js';
import { Filter } from '../ui/filter.js';
import { FailureCount, Kernel, runName, VerdictBar, VerdictLegend } from '../ui/labels.js';
import { Card, Facts, Loaded, Nothing, Page, Tile } from '../ui/layout.js';
import { isOpen, Progress } from '../ui/progress.js';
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
      unit={`failing · ${count(totals.failures)} of ${count(totals.judged)}`}
    >
      <VerdictBar verdicts={totals.verdicts} />
      <Facts
        facts={[
          ['Version', totals.version],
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

/** A run's results change as it goes, and its address does not: this makes a list read them again. */
const whileOpen = (run: RunDetail) => () => (isOpen(run) ? 3000 : undefined);

function Slowest({ run }: { run: RunDetail }) {
  const slowest = useApi<Paged<ResultReport>>(`/api/runs/${run.id}/results?order=slowest&limit=6`, whileOpen(run));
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
  const { family, kernel, verdict, signature, contact, parameter, bin, order, offset } = currentQuery();
  const filter = { family, kernel, verdict, signature, contact, parameter, bin };
  const results = useApi<Paged<ResultReport>>(
    address(`/api/runs/${run.id}/results`, { ...filter, order, offset, limit: 20 }),
    whileOpen(run),
  );
  const narrowed = [signature, contact, parameter && bin && `${parameter} from ${quantity(Number(bin))}`]
    .filter(Boolean)
    .join(' · ');
  const widened = refined({ signature: null, contact: null, parameter: null, bin: null, offset: null });
  return (
    <Card
      title="Results"
      actions={
        <a class="button" href={address(`/api/runs/${run.id}/results.csv`, filter)} download>
          Download CSV
        </a>
      }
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
  const cases =
    run.done < run.cases && !isOpen(run)
      ? `${count(run.done)} of ${plural(run.cases, 'case')}`
      : plural(run.cases, 'case');
  return `${cases} · started ${moment(run.createdAt)} · ${state}`;
}

export function RunPage({ id }: { id: string }) {
  const detail = useApi<RunDetail>(`/api/runs/${encodeURIComponent(id)}`, (run) => (isOpen(run) ? 1000 : undefined));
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
          <div id="results" key={`results ${run.state}`}>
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
            {isOpen(run) && <Progress run={run} onChange={detail.reload} />}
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
                    <Slowest key={run.state} run={run} />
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
