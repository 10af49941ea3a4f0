import { count, percent, plural } from '../../lib/format.js';
import { address, caseAddress, runAddress } from '../../lib/router.js';
import type { GroupChange, KernelTotals, NewsReport, RunReport } from '../../lib/types.js';
import { shortened } from '../../plots/shared.js';
import { Kernel, VerdictBar } from '../../ui/labels.js';
import { Card, Nothing, Tile } from '../../ui/layout.js';

interface Props {
  run: RunReport;
  news: NewsReport;
}

const names = new Intl.ListFormat('en-GB');

export function headline(run: RunReport, news: NewsReport): string {
  for (const outlook of ['worse', 'better']) {
    const kernels = news.kernels.filter((each) => each.outlook === outlook).map(({ kernel }) => shortened(kernel, 30));
    if (kernels.length > 0) return `The last run was ${outlook} for ${names.format(kernels)}`;
  }
  if (news.kernels.length > 0) return 'The last run was no worse than the one before';
  const failures = run.kernels.reduce((sum, totals) => sum + totals.failures, 0);
  return failures ? `The last run found ${plural(failures, 'failure')}` : 'Nothing failed in the last run';
}

const OUTLOOKS = { worse: ['tag bad', '▲ worse'], better: ['tag good', '▼ better'], same: ['tag', 'no change'] };

function KernelTile({ run, totals, news: { kernels, changes } }: Props & { totals: KernelTotals }) {
  const { kernel, failures, judged } = totals;
  const news = kernels.find((each) => each.kernel === kernel);
  const fresh = changes.filter((group) => group.kernel === kernel && group.change === 'new').length;
  const compare =
    news && address('/compare', { base: news.previousRunId, baseKernel: kernel, head: run.id, headKernel: kernel });
  return (
    <Tile
      name={
        <span class="row apart">
          <Kernel name={kernel} />
          {news && (
            <span class={OUTLOOKS[news.outlook][0]}>
              {OUTLOOKS[news.outlook][1]}
              {fresh > 0 && ` · ${plural(fresh, 'new kind')}`}
            </span>
          )}
        </span>
      }
      figure={percent(totals.failureRate)}
      unit={judged ? 'failing' : 'nothing supported'}
    >
      <VerdictBar verdicts={totals.verdicts} />
      <span class="row apart small muted">
        <a href={runAddress(run.id, { kernel, verdict: failures ? 'failing' : null })}>
          {count(failures)} of {plural(judged, 'case')}
        </a>
        {news ? (
          <a href={compare} title="On the families that both runs hold">
            {percent(news.failuresBefore / news.judgedBefore)} in run {news.previousRunId}
          </a>
        ) : (
          'no earlier run'
        )}
      </span>
    </Tile>
  );
}

export const KernelTiles = ({ run, news }: Props) => (
  <div class="tiles">
    {run.kernels.map((totals) => (
      <KernelTile key={totals.kernel} run={run} totals={totals} news={news} />
    ))}
  </div>
);

export const ChangeTag = ({ change }: Pick<GroupChange, 'change'>) => (
  <span class={change === 'fixed' ? 'tag good' : 'tag bad'}>{change}</span>
);

const SHOWN = 5;

export function Changes({ run, news }: Props) {
  const fixed = news.changes.filter(({ change }) => change === 'fixed');
  const failing = news.changes.filter(({ change }) => change !== 'fixed').slice(0, SHOWN - Math.min(2, fixed.length));
  const shown = [...failing, ...fixed].slice(0, SHOWN);
  const more = news.changes.length - shown.length;
  return (
    <Card
      title="New and fixed"
      about="Kinds of failure, beside each kernel’s previous run."
      actions={
        <a class="small" href={address('/failures', { run: run.id })}>
          {more ? `${count(more)} more` : 'All failures'}
        </a>
      }
    >
      {shown.length === 0 && (
        <Nothing>
          {news.kernels.length ? 'Nothing is new, and nothing was fixed.' : 'There is no earlier run to compare with.'}
        </Nothing>
      )}
      <ul class="list">
        {shown.map((group) => (
          <li key={`${group.kernel} ${group.signature}`} class="row apart">
            <div class="grow">
              <a class="wrap" href={caseAddress(group.exampleCaseId, { run: group.seenInRunId })}>
                {group.signature}
              </a>
              <div class="muted small">
                <Kernel name={group.kernel} /> · {plural(group.failures, 'case')}
              </div>
            </div>
            <ChangeTag change={group.change} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
