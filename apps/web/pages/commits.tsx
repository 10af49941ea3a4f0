import type { ScaleOptions } from '@observablehq/plot';
import type { CommitPoint, CommitsReport } from '../../../jobs/store/reports/commits.js';
import { useApi } from '../lib/api.js';
import { count, duration, moment, percent, shortVersion } from '../lib/format.js';
import { address, currentQuery, navigate, runAddress, useSettled } from '../lib/router.js';
import { Figure, type Chart } from '../plots/figure.js';
import { baseline, kernelLines, shareAxis, shortened } from '../plots/shared.js';
import { Filter } from '../ui/filter.js';
import { Card, Empty, Loaded, Nothing, Page } from '../ui/layout.js';
import { Table } from '../ui/table.js';

/** `kernel` is the name without a version, so that all of its commits make one line. */
type Point = CommitPoint & { named: string };

interface PlotProps {
  label: string;
  points: Point[];
  y: (point: Point) => number;
  axis: (greatest: number) => ScaleOptions;
}

const nameOf = (version: string) => shortened(shortVersion(version), 20);
const runOf = ({ runId, named }: Point) => runAddress(runId, { kernel: named });

const timeAxis = (greatest: number): ScaleOptions => ({
  ...shareAxis(1),
  domain: [0, greatest * 1.05 || 1],
  tickFormat: duration,
});

/** Commits are evenly spaced, as several may fall within minutes and the next a week later. */
function CommitPlot({ label, points, y, axis }: PlotProps) {
  const draw = (width: number): Chart<Point> => {
    const x = (point: Point) => points.indexOf(point);
    const every = Math.ceil((points.length * 120) / width);
    const title = (point: Point) =>
      `${nameOf(point.version)} ${shortened(point.subject ?? '', 50)}\n` +
      `${count(point.failures)} of ${count(point.judged)} fail, ${duration(point.meanMs)} a case`;
    const places = points.map((_, at) => at);
    return {
      height: 240,
      marginLeft: 56,
      marginTop: 10,
      x: {
        type: 'point',
        domain: places,
        ticks: places.filter((at) => (points.length - 1 - at) % every === 0),
        tickFormat: (at: number) => nameOf(points[at].version),
        label: null,
      },
      y: axis(Math.max(...points.map(y))),
      marks: [baseline(), kernelLines(points, x, y)],
      points: { data: points, x, y, title },
    };
  };
  return <Figure label={label} inputs={[points]} draw={draw} onPick={(point) => navigate(runOf(point))} />;
}

function Commits({ kernel, commits }: CommitsReport) {
  const points = commits.map((commit): Point => ({ ...commit, kernel: kernel ?? '', named: commit.kernel }));
  if (points.length === 0) return <Nothing>No finished run has this kernel and family.</Nothing>;
  const timed = points.filter(({ meanMs }) => meanMs !== null);
  return (
    <>
      <div class="columns">
        <Card title="Failures" about="The share of the cases that fail">
          <CommitPlot
            label="The failure rate, commit by commit"
            points={points}
            y={(point) => point.failureRate}
            axis={shareAxis}
          />
        </Card>
        <Card title="Time" about="The kernel’s mean time for a case">
          {timed.length > 0 ? (
            <CommitPlot
              label="The mean time, commit by commit"
              points={timed}
              y={(point) => point.meanMs ?? 0}
              axis={timeAxis}
            />
          ) : (
            <Nothing>No case was timed.</Nothing>
          )}
        </Card>
      </div>
      <Card
        title="By commit"
        about="The newest first. Commits that ran different cases may differ for that reason alone."
      >
        <Table
          wide
          rows={points.toReversed()}
          columns={[
            { title: 'Version', style: 'nowrap', cell: ({ version }) => <code>{shortVersion(version)}</code> },
            { title: 'Subject', style: 'prose', cell: ({ subject }) => subject },
            { title: 'Date', style: 'nowrap', cell: ({ dated }) => moment(dated) },
            { title: 'Cases', style: 'number', cell: ({ judged }) => count(judged) },
            { title: 'Failures', style: 'number', cell: ({ failures }) => count(failures) },
            { title: 'Rate', style: 'number', cell: ({ failureRate }) => percent(failureRate) },
            { title: 'Mean time', style: 'number', cell: ({ meanMs }) => duration(meanMs) },
            { title: 'Last run', style: 'nowrap', cell: (point) => <a href={runOf(point)}>Run {point.runId}</a> },
          ]}
        />
      </Card>
    </>
  );
}

export function CommitsPage() {
  const { kernel, family } = currentQuery();
  const report = useApi<CommitsReport>(address('/api/commits', { kernel, family }));
  const { data } = report;
  useSettled(data?.kernel && !report.stale ? { kernel: data.kernel } : undefined);
  if (data?.kernels.length === 0) {
    return (
      <Page title="Commits">
        <Empty title="No finished runs yet" about="Each kernel’s failures and time are shown here, commit by commit." />
      </Page>
    );
  }
  const filters = data && [
    <Filter label="Kernel" name="kernel" value={data.kernel} choices={data.kernels} resets={['family']} />,
    <Filter label="Family" name="family" value={family} choices={data.families} all="All" />,
  ];
  return (
    <Page
      title="Commits"
      about="How each commit or release of a kernel did, in its last run of each family"
      actions={filters}
    >
      <Loaded from={report}>{(loaded) => <Commits {...loaded} />}</Loaded>
    </Page>
  );
}
