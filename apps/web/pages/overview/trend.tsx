import { useMemo } from 'preact/hooks';
import { count, plural } from '../../lib/format.js';
import { address, caseAddress, currentQuery } from '../../lib/router.js';
import type { NewsReport, RunReport, TrendPoint } from '../../lib/types.js';
import { TrendPlot } from '../../plots/history.js';
import { kernelsOf } from '../../plots/shared.js';
import { Accepted } from '../../ui/accept.js';
import { Filter } from '../../ui/filter.js';
import { ChangeTag, Kernel, KernelLegend } from '../../ui/labels.js';
import { Card, Nothing } from '../../ui/layout.js';

const NO_LABEL = '(no label)';
const labelOf = ({ label }: TrendPoint) => label ?? NO_LABEL;

/** One label at a time, since the rates of two schedules are over different families. */
export function Trend({ trend }: { trend: readonly TrendPoint[] }) {
  const labels = [...new Set(trend.map(labelOf).toReversed())];
  const label = labels.find((each) => each === currentQuery().label) ?? labels[0];
  const shown = useMemo(() => trend.filter((point) => labelOf(point) === label), [trend, label]);
  return (
    <Card
      title="Failure rate"
      about="In each finished run of one label. Unsupported cases are left out."
      actions={labels.length > 1 && <Filter label="Runs of" name="label" value={label} choices={labels} />}
    >
      <TrendPlot trend={shown} />
      <KernelLegend kernels={kernelsOf(shown)} />
    </Card>
  );
}

const SHOWN = 5;

export function Changes({ run, news }: { run: RunReport; news: NewsReport }) {
  const fixed = news.changes.filter(({ change }) => change === 'fixed');
  const failing = news.changes.filter(({ change }) => change !== 'fixed').slice(0, SHOWN - Math.min(2, fixed.length));
  const shown = [...failing, ...fixed].slice(0, SHOWN);
  const more = news.changes.length - shown.length;
  return (
    <Card
      title="New and fixed"
      about={`Kinds of failure in run ${run.id}, beside each kernel’s previous run.`}
      actions={
        <a class="small" href={address('/failures', { run: run.id })}>
          {more ? `${count(more)} more` : 'All failures'}
        </a>
      }
    >
      {shown.length === 0 && (
        <Nothing>
          {news.kernels.length
            ? 'No kind of failure is new, and none was fixed.'
            : run.done === 0
              ? 'The run has no results.'
              : 'There is no earlier run to compare with.'}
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
              {group.accepted !== null && <Accepted reason={group.accepted} />}
            </div>
            <ChangeTag change={group.change} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
