import { useRef } from 'preact/hooks';
import { change, useAction } from '../lib/api.js';
import { count, duration, plural } from '../lib/format.js';
import type { RunReport } from '../lib/types.js';
import { Dialog, openDialog } from './dialog.js';
import { RunLink, runName } from './labels.js';
import { Problem } from './layout.js';

/** Workers look for new runs at each heartbeat, so for a moment every run is unserved. */
const GRACE_MS = 8000;

export const isOpen = ({ state }: { state: string }): boolean => state === 'running' || state === 'paused';

/** Cases a second since the page first saw the run move. */
function useRate(done: number): number | undefined {
  const first = useRef<{ done: number; at: number } | undefined>(undefined);
  if (done > 0) first.current ??= { done, at: Date.now() };
  if (!first.current || done <= first.current.done) return undefined;
  return ((done - first.current.done) * 1000) / (Date.now() - first.current.at);
}

const CancelDialog = ({ run }: { run: RunReport }) => (
  <Dialog
    title={`Cancel run ${run.id}?`}
    verb="Cancel the run"
    dismissal="Keep it"
    onSubmit={() => change(`/api/runs/${run.id}/cancel`)}
  >
    <p class="wrap">{runName(run)} keeps the results that it has, and cannot be resumed.</p>
  </Dialog>
);

export function Progress({ run }: { run: RunReport & { unserved?: string } }) {
  const action = useAction();
  const rate = useRate(run.done);
  const pace =
    rate &&
    `${count(Math.ceil(rate))} a second · ${duration(Math.max(1000, ((run.cases - run.done) / rate) * 1000))} left`;
  const status =
    run.state === 'paused'
      ? 'paused'
      : run.workers === 0
        ? 'waiting for a worker'
        : (pace ?? plural(run.workers, 'worker'));
  return (
    <section class="card stack tight" aria-label={`Progress of run ${run.id}`}>
      <div class="row apart">
        <span class="row">
          <strong>
            <RunLink run={run} />
          </strong>
          <span class="muted">
            {count(run.done)} of {plural(run.cases, 'case')} · {status}
          </span>
        </span>
        <span class="row">
          {run.state === 'paused' && (
            <button disabled={action.busy} onClick={() => action.run(() => change(`/api/runs/${run.id}/resume`))}>
              Resume
            </button>
          )}
          <button onClick={() => openDialog(<CancelDialog run={run} />)}>Cancel</button>
        </span>
      </div>
      <progress max={run.cases} value={run.done} aria-label="Cases done" />
      {run.unserved && Date.now() - Date.parse(run.createdAt) > GRACE_MS && (
        <p class="bad small wrap">{run.unserved}</p>
      )}
      <Problem error={action.error} />
    </section>
  );
}
