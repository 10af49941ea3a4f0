import { useEffect, useRef } from 'preact/hooks';
import { useApi } from '../../lib/api.js';
import { ago, plural } from '../../lib/format.js';
import { runAddress } from '../../lib/router.js';
import type { FarmStatus, Overview } from '../../lib/types.js';
import { TrendPlot } from '../../plots/history.js';
import { kernelsOf } from '../../plots/shared.js';
import { KernelLegend, runName, VerdictLegend } from '../../ui/labels.js';
import { Card, Empty, Loaded, Page } from '../../ui/layout.js';
import { Progress } from '../../ui/progress.js';
import { StartSweep } from '../../ui/start-sweep.js';
import { RunTable } from '../../ui/tables.js';
import { FarmCards } from './farm.js';
import { Changes, headline, KernelTiles } from './news.js';

function Welcome() {
  return (
    <Empty
      title="This farm has no results yet"
      about="A sweep sends stress cases to each kernel, and an independent judge rules on every answer. Start one here, or from a terminal:"
    >
      <pre>brepfarm sweep --kernel native --kernel manifold</pre>
      <StartSweep />
    </Empty>
  );
}

function Latest({ overview: { latest, news, trend } }: { overview: Overview }) {
  if (!latest) return null;
  return (
    <>
      <KernelTiles run={latest} news={news} />
      <div class="columns wide-first">
        <Card
          title="Failure rate"
          about="In each finished run. Unsupported cases are left out."
          actions={<KernelLegend kernels={kernelsOf(trend)} />}
        >
          <TrendPlot trend={trend} />
        </Card>
        <Changes run={latest} news={news} />
      </div>
    </>
  );
}

export function OverviewPage() {
  const overview = useApi<Overview>('/api/overview', () => 30_000);
  const farm = useApi<FarmStatus>('/api/farm', ({ runs }) => (runs.length ? 1000 : 4000));
  const openRuns = farm.data?.runs.map(({ id }) => id).join();
  const seenRuns = useRef(openRuns);
  useEffect(() => {
    if (seenRuns.current !== undefined) overview.reload();
    seenRuns.current = openRuns;
  }, [openRuns]);

  return (
    <Loaded from={overview}>
      {(data) => (
        <Page
          title={data.latest ? headline(data.latest, data.news) : 'Overview'}
          about={
            data.latest && (
              <>
                <a href={runAddress(data.latest.id)}>{runName(data.latest)}</a> · {plural(data.latest.cases, 'case')} ·
                finished {ago(data.latest.finishedAt ?? data.latest.createdAt)}
              </>
            )
          }
          actions={data.runs.length > 0 && <StartSweep />}
        >
          {farm.data?.runs.map((run) => (
            <Progress key={run.id} run={run} onChange={farm.reload} />
          ))}
          <Latest overview={data} />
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
