import { ago, casesRun, count, percent, plural } from '../../lib/format.js';
import { address, runAddress } from '../../lib/router.js';
import type { KernelStanding, LineReport, RunReport } from '../../lib/types.js';
import { Kernel, VerdictBar } from '../../ui/labels.js';
import { Tile } from '../../ui/layout.js';
import { regressionsOf } from './attention.js';

const OUTLOOKS = { worse: ['tag bad', '▲ worse'], better: ['tag good', '▼ better'], same: ['tag', 'no change'] };

function Outlook({ standing }: { standing: KernelStanding }) {
  const regressions = regressionsOf(standing);
  // While a regression is open, a kernel is not called better or unchanged.
  if (regressions > 0)
    return (
      <span class="tag bad">
        {standing.outlook === 'worse' ? '▲ worse ·' : 'still'} {plural(regressions, 'regression')}
      </span>
    );
  return standing.outlook && <span class={OUTLOOKS[standing.outlook][0]}>{OUTLOOKS[standing.outlook][1]}</span>;
}

/** Two rates are set side by side only over the same families. */
function Before({ run, standing }: { run: RunReport; standing: KernelStanding }) {
  const { kernel, previousRunId, previousKernel, judged, sharedJudged, sharedJudgedBefore } = standing;
  if (previousRunId === null || !sharedJudged || !sharedJudgedBefore) return <>no earlier run</>;
  const before = percent((standing.sharedFailuresBefore ?? 0) / sharedJudgedBefore);
  const now = percent((standing.sharedFailures ?? 0) / sharedJudged);
  const shared = standing.families.filter((family) => family.judged && family.judgedBefore).length;
  return (
    <a
      href={address('/compare', { base: previousRunId, baseKernel: previousKernel, head: run.id, headKernel: kernel })}
    >
      {sharedJudged === judged
        ? `${before} on these families in run ${previousRunId}`
        : `${before} → ${now} on the ${plural(shared, 'family', 'families')} shared with run ${previousRunId}`}
    </a>
  );
}

function KernelTile({ run, standing }: { run: RunReport; standing: KernelStanding }) {
  const { kernel, failures, judged, news } = standing;
  const verdicts = run.kernels.find((totals) => totals.kernel === kernel)?.verdicts ?? {};
  return (
    <Tile
      name={
        <span class="row apart">
          <Kernel name={kernel} />
          <Outlook standing={standing} />
        </span>
      }
      figure={percent(judged ? failures / judged : null)}
      unit={judged ? 'failing' : 'nothing supported'}
    >
      <VerdictBar verdicts={verdicts} />
      <span class="row apart small muted">
        <span>
          <a href={runAddress(run.id, { kernel, verdict: failures ? 'failing' : null })}>
            {count(failures)} of {plural(judged, 'case')}
          </a>
          {failures > 0 && news === 0 && ', all accepted or flaky'}
        </span>
        <Before run={run} standing={standing} />
      </span>
    </Tile>
  );
}

/** A schedule, or a run by hand, and how each of its kernels stands. */
export function Line({ line: { schedule, night, run, kernels } }: { line: LineReport }) {
  const name = schedule ?? run?.label ?? 'By hand';
  const failed = night?.outcome === 'error';
  return (
    <section class="stack tight" aria-label={`Standing of ${name}`}>
      <div class="row">
        <h2 class="clamp one wrap">{name}</h2>
        {schedule !== null && (
          <span class={failed ? 'tag bad' : 'tag'}>{failed ? 'last night failed' : 'schedule'}</span>
        )}
        <span class="muted small">
          {run ? (
            <>
              <a href={runAddress(run.id)}>Run {run.id}</a> · {casesRun(run)} · finished{' '}
              {ago(run.finishedAt ?? run.createdAt)}
            </>
          ) : (
            'No night has given a result yet.'
          )}
        </span>
      </div>
      {run && kernels.length > 0 && (
        <div class="tiles">
          {kernels.map((standing) => (
            <KernelTile key={standing.kernel} run={run} standing={standing} />
          ))}
        </div>
      )}
    </section>
  );
}
