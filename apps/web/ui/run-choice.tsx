import type { ComponentChildren } from 'preact';
import { useApi } from '../lib/api.js';
import { moment } from '../lib/format.js';
import { currentQuery } from '../lib/router.js';
import type { RunChoice } from '../lib/types.js';
import { runName } from './labels.js';
import { Empty, Loaded, Page } from './layout.js';
import { StartSweep } from './start-sweep.js';

export const runOptions = (runs: readonly RunChoice[]) =>
  runs.map((run) => ({ value: String(run.id), label: `${runName(run)} · ${moment(run.createdAt)}` }));

interface WithRunsProps {
  title: string;
  /** What the page will show once there are results. */
  promise: string;
  /** `run` is the one in the address, or else the last that finished. */
  children: (runs: RunChoice[], run: string) => ComponentChildren;
}

/** The frame of a page that is about a run of the reader's choice. */
export function WithRuns({ title, promise, children }: WithRunsProps) {
  const choices = useApi<RunChoice[]>('/api/run-choices');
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
