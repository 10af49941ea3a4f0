import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useApi } from '../../lib/api.js';
import { parameterList } from '../../lib/format.js';
import { address, caseAddress, currentQuery, runAddress } from '../../lib/router.js';
import type { CaseReport } from '../../lib/types.js';
import { Kernel, VerdictLabel } from '../../ui/labels.js';
import { Card, Loaded, Page } from '../../ui/layout.js';
import { Table } from '../../ui/table.js';
import { Investigate, PinButton } from './actions.js';
import { Tree } from './tree.js';
import type { ViewerProps } from './viewer.js';

/** three.js is most of the pages' code, so it is loaded only here. */
function LazyViewer(props: ViewerProps) {
  const [loaded, setLoaded] = useState<{ Viewer: ComponentType<ViewerProps> } | undefined>(undefined);
  useEffect(() => void import('./viewer.js').then(setLoaded), []);
  return loaded ? <loaded.Viewer {...props} /> : <div class="loading" aria-busy />;
}

function History({ report: { id, results } }: { report: CaseReport }) {
  const kernels = [...new Set(results.map(({ kernel }) => kernel))];
  const verdictOf = (run: number, kernel: string) => {
    const result = results.find((each) => each.runId === run && each.kernel === kernel);
    return result && <VerdictLabel verdict={result.verdict} />;
  };
  return (
    <Card title="This case in the last runs">
      <Table
        rows={[...new Set(results.map(({ runId }) => runId))]}
        columns={[
          { title: 'Run', style: 'nowrap', cell: (run) => <a href={caseAddress(id, { run })}>Run {run}</a> },
          ...kernels.map((kernel) => ({
            title: <Kernel name={kernel} />,
            cell: (run: number) => verdictOf(run, kernel),
          })),
        ]}
      />
    </Card>
  );
}

function Source({ report }: { report: CaseReport }) {
  return (
    <Card
      title="Source"
      about={report.note}
      actions={
        <a class="button" href={`/api/cases/${report.id}/case.json`} download>
          Download case
        </a>
      }
    >
      <pre tabIndex={0}>{report.excerpt}</pre>
    </Card>
  );
}

function Case({ report }: { report: CaseReport }) {
  const { kernel, from } = currentQuery();
  const results = report.results.filter(({ runId }) => runId === report.run);
  const kernels = results.length
    ? results.map((result) => result.kernel)
    : [...new Set([kernel ?? 'native', 'native'])];
  const failing = results.length
    ? results.filter(({ signature }) => signature !== null).map((result) => result.kernel)
    : kernel
      ? [kernel]
      : [];
  const facts = [
    results[0] && parameterList(results[0].parameters),
    report.tolerance !== null && `tolerance ${report.tolerance}`,
    report.id,
  ];
  const about = (
    <>
      {report.run !== null && [<a href={runAddress(report.run)}>Run {report.run}</a>, ' · ']}
      {from && [<a href={caseAddress(from)}>Minimised from a larger case</a>, ' · ']}
      {facts.filter(Boolean).join(' · ')}
    </>
  );
  return (
    <Page title={report.name} about={about} actions={<PinButton report={report} />}>
      <LazyViewer key={report.run} report={report} kernels={kernels} />
      <div class="columns">
        <div class="stack">
          {report.tree.length > 0 && <Tree report={report} />}
          <Source report={report} />
        </div>
        <div class="stack">
          <Investigate report={report} kernels={kernels} failing={failing} />
          {report.results.length > 0 && <History report={report} />}
        </div>
      </div>
    </Page>
  );
}

export function CasePage({ id }: { id: string }) {
  const report = useApi<CaseReport>(address(`/api/cases/${encodeURIComponent(id)}`, { run: currentQuery().run }));
  return <Loaded from={report}>{(data) => <Case report={data} />}</Loaded>;
}
