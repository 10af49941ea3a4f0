import { useRef } from 'preact/hooks';
import { post, useAction } from '../lib/api.js';
import { count, duration, plural } from '../lib/format.js';
import type { RunReport } from '../lib/types.js';
import { RunLink } from './labels.js';
import { Problem } from './layout.js';

/** Workers look for new runs at each heartbeat, so for a moment every run is unserved. */
const GRACE_MS = 8000;

export const isOpen = ({ state }: RunReport): boolean => state === 'running' || state === 'paused';

/** Cases a second since the page first saw the run move. */
function useRate(done: number): number | undefined {
  const first = useRef<{ done: number; at: number } | undefined>(undefined);
  if (done > 0) first.current ??= { done, at: Date.now() };
  if (!first.current || done <= first.current.done) return undefined;
  return ((done - first.current.done) * 1000) / (Date.now() - first.current.at);
}

export function Progress({ run, onChange }: { run: RunReport & { unserved?: string }; onChange: () => void }) {
  const action = useAction();
  const rate = useRate(run.done);
  const order = (verb: string) => action.run(() => post(`/api/runs/${run.id}/${verb}`).then(onChange));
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
            <button disabled={action.busy} onClick={() => order('resume')}>
              Resume
            </button>
          )}
          <button disabled={action.busy} onClick={() => order('cancel')}>
            Cancel
          </button>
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
