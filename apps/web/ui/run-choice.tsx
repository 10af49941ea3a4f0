import type { ComponentChildren } from 'preact';
import { useApi, useChanges, type Resource } from '../lib/api.js';
import { casesRun, moment, plural } from '../lib/format.js';
import { currentQuery, useSettled } from '../lib/router.js';
import type { RunChoice, RunReport } from '../lib/types.js';
import { Filter } from './filter.js';
import { runName } from './labels.js';
import { Empty, Loaded, Page } from './layout.js';
import { isOpen } from './progress.js';
import { StartSweep } from './start-sweep.js';

export const runOptions = (runs: readonly RunChoice[]) =>
  runs.map((run) => ({
    value: String(run.id),
    label: `${runName(run)} · ${run.state === 'finished' ? moment(run.createdAt) : run.state}`,
  }));

export const findRun = (runs: readonly RunChoice[], id: string) => runs.find((run) => String(run.id) === id);

/** The choice of the page's run, which is always in the address. Filters that the new run lacks are dropped. */
export function RunFilter({ runs, run }: { runs: readonly RunChoice[]; run: string }) {
  useSettled({ run });
  const lacking = (id: string) => {
    const [{ family = '', kernel = '' }, next] = [currentQuery(), findRun(runs, id)];
    return [
      ...(next?.families.includes(family) ? [] : ['family', 'parameter', 'contact']),
      ...(next?.kernels.includes(kernel) ? [] : ['kernel']),
    ];
  };
  return <Filter label="Run" name="run" value={run} choices={runOptions(runs)} resets={lacking} />;
}

/** A run's results change as it goes, and its address does not. This reads something of it until it has ended. */
export function useOfRun<T>(path: string, run: Pick<RunReport, 'state'> | undefined): Resource<T> {
  const open = run !== undefined && isOpen(run);
  return useApi<T>(path, () => (open ? 3000 : undefined), `${open} ${useChanges()}`);
}

export const useRun = <Report extends RunReport>(id: string) =>
  useApi<Report>(`/api/runs/${encodeURIComponent(id)}`, (run) => (isOpen(run) ? 1000 : undefined), useChanges());

export const isWhole = (run: RunReport): boolean =>
  run.state === 'finished' && run.done === run.cases && run.faults === 0;

/** Says so when a page's figures are of only a part of what a run planned. */
export function Shortfall({ run }: { run: RunReport | undefined }) {
  if (!run || isWhole(run)) return null;
  const ending = isOpen(run)
    ? `is ${run.state}, and has done`
    : run.state === 'cancelled'
      ? 'was cancelled after'
      : 'ended after';
  return (
    <p class="notice" role="status">
      Run {run.id} {ending} {casesRun(run)}.
      {run.faults > 0 && ` The farm itself failed on ${plural(run.faults, 'case')}.`}
    </p>
  );
}

interface WithRunsProps {
  title: string;
  /** What the page will show once there are results. */
  promise: string;
  /** `run` is the one in the address, or else the last that finished. */
  children: (runs: RunChoice[], run: string) => ComponentChildren;
}

/** The frame of a page that is about a run of the reader's choice. */
export function WithRuns({ title, promise, children }: WithRunsProps) {
  const choices = useApi<RunChoice[]>('/api/run-choices', (runs) => (runs.some(isOpen) ? 3000 : 15_000));
  return (
    <Loaded from={choices}>
      {(runs) =>
        runs.length > 0 ? (
          children(runs, currentQuery().run ?? String((runs.find(({ state }) => state === 'finished') ?? runs[0]).id))
        ) : (
          <Page title={title}>
            <Empty title="No results yet" about={promise} actions={<StartSweep />} />
          </Page>
        )
      }
    </Loaded>
  );
}
