import { useApi, useChanges } from '../../lib/api.js';
import type { FarmStatus, Overview } from '../../lib/types.js';
import { CheckFile } from '../../ui/check-file.js';
import { VerdictLegend } from '../../ui/labels.js';
import { Card, Empty, Loaded, Page } from '../../ui/layout.js';
import { Progress } from '../../ui/progress.js';
import { StartSweep } from '../../ui/start-sweep.js';
import { RunTable } from '../../ui/tables.js';
import { Attention, headline } from './attention.js';
import { FarmCards } from './farm.js';
import { Line } from './line.js';
import { Changes, Trend } from './trend.js';

function Welcome() {
  return (
    <Empty
      title="This farm has no results yet"
      about="A sweep sends stress cases to each kernel, and an independent judge rules on every answer. Start one here, or from a terminal:"
    >
      <pre>brepfarm sweep --kernel native --kernel manifold</pre>
      <span class="row">
        <CheckFile />
        <StartSweep />
      </span>
    </Empty>
  );
}

export function OverviewPage() {
  const changes = useChanges();
  const farm = useApi<FarmStatus>('/api/farm', ({ runs }) => (runs.length ? 1000 : 4000), changes);
  const openRuns = farm.data?.runs.map(({ id }) => id).join() ?? '';
  const overview = useApi<Overview>('/api/overview', () => 30_000, openRuns);
  return (
    <Loaded from={overview}>
      {(data) => (
        <Page title={headline(data.lines)} actions={data.runs.length > 0 && [<CheckFile />, <StartSweep />]}>
          <Attention lines={data.lines} />
          {farm.data?.runs.map((run) => (
            <Progress key={run.id} run={run} />
          ))}
          {data.lines.map((line) => (
            <Line key={`${line.schedule} ${line.run?.id}`} line={line} />
          ))}
          {data.latest && data.trend.length > 0 && (
            <div class="columns wide-first">
              <Trend trend={data.trend} />
              <Changes run={data.latest} news={data.news} />
            </div>
          )}
          {data.runs.length === 0 ? (
            <Welcome />
          ) : (
            <Card title="Latest runs" actions={<VerdictLegend totals={data.runs.flatMap(({ kernels }) => kernels)} />}>
              <RunTable runs={data.runs.map((run) => farm.data?.runs.find(({ id }) => id === run.id) ?? run)} />
            </Card>
          )}
          <Loaded from={farm}>{(status) => <FarmCards status={status} />}</Loaded>
        </Page>
      )}
    </Loaded>
  );
}
