import { count, moment, percent } from '../lib/format.js';
import { VERDICT_COLOURS } from '../lib/palette.js';
import { navigate, runAddress } from '../lib/router.js';
import type { GroupReport, TrendPoint } from '../lib/types.js';
import { Figure, type Chart } from './figure.js';
import { baseline, kernelLines, shareAxis, shortened } from './shared.js';

/** Runs are evenly spaced, as several may fall within minutes and the next a night later. */
export function TrendPlot({ trend }: { trend: readonly TrendPoint[] }) {
  const draw = (width: number): Chart<TrendPoint> => {
    const runs = [...new Set(trend.map(({ runId }) => runId))];
    const every = Math.ceil((runs.length * 64) / width);
    const x = ({ runId }: TrendPoint) => runId;
    const y = ({ failureRate }: TrendPoint) => failureRate;
    const title = (point: TrendPoint) =>
      `${shortened(point.kernel, 40)} ${shortened(point.version)}\nRun ${point.runId}, ${moment(point.createdAt)}\n` +
      `${count(point.failures)} of ${count(point.judged)} fail (${percent(point.failureRate)})`;
    return {
      height: 290,
      marginLeft: 44,
      marginTop: 10,
      x: {
        type: 'point',
        domain: runs,
        ticks: runs.filter((_, index) => (runs.length - 1 - index) % every === 0),
        tickFormat: (run: number) => `Run ${run}`,
        tickSize: 4,
        label: null,
      },
      y: shareAxis(Math.max(...trend.map(y))),
      marks: [baseline(), kernelLines(trend, x, y)],
      points: { data: trend, x, y, title },
    };
  };
  const open = ({ runId, kernel }: TrendPoint) => navigate(runAddress(runId, { kernel }));
  return <Figure label="Each kernel’s failure rate, run by run" inputs={[trend]} draw={draw} onPick={open} />;
}

const BARS = 20;

/** A failure group's share of its families' cases in each of the last runs, the latest at the right. */
export function GroupHistory({ group: { history, verdict } }: { group: GroupReport }) {
  const greatest = Math.max(...history.map(({ failures, judged }) => failures / judged));
  const label = `Failures in the last runs: ${history.map(({ failures }) => failures).join(', ')}`;
  return (
    <svg width={BARS * 6} height="26" role="img" aria-label={label}>
      <path d={`M0 25.5H${BARS * 6 - 2}`} stroke="var(--line)" />
      {history.map(({ runId, failures, judged }, index) => {
        const height = Math.max(2, (26 * failures) / judged / greatest);
        const fill = failures ? VERDICT_COLOURS[verdict] : 'var(--line-strong)';
        return (
          <rect
            key={runId}
            x={(BARS - history.length + index) * 6}
            y={26 - height}
            width="4"
            height={height}
            rx="1"
            fill={fill}
          >
            <title>{`Run ${runId}: ${count(failures)} of ${count(judged)}`}</title>
          </rect>
        );
      })}
    </svg>
  );
}
