import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useApi, useChanges } from '../../lib/api.js';
import { parameterList } from '../../lib/format.js';
import {
  address,
  arrivalNotes,
  caseAddress,
  currentQuery,
  queryList,
  runAddress,
  useSettled,
} from '../../lib/router.js';
import type { CaseReport, Verdict } from '../../lib/types.js';
import { Linked } from '../../ui/accept.js';
import { Download } from '../../ui/download.js';
import { Kernel, VerdictLabel } from '../../ui/labels.js';
import { Card, Loaded, Page } from '../../ui/layout.js';
import { PinControls } from '../../ui/pin.js';
import { Table } from '../../ui/table.js';
import { AnotherKernel, Investigate } from './actions.js';
import { Logs } from './logs.js';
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
    return (
      result && (
        <span class="row">
          <VerdictLabel verdict={result.verdict} />
          {result.accepted !== null && (
            <span class="tag" title={result.accepted}>
              accepted
            </span>
          )}
        </span>
      )
    );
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
      actions={<Download from={`/api/cases/${report.id}/case.json`}>Download case</Download>}
    >
      <pre tabIndex={0}>{report.excerpt}</pre>
    </Card>
  );
}

const NO_FAILURES: Verdict[] = ['pass', 'tolerated', 'unsupported'];

/** Those of the run, and those that the address adds. A case of no run shows who failed it, beside `native`. */
function kernelsOf({ results, run, failedBy }: CaseReport): string[] {
  const stored = results.filter(({ runId }) => runId === run).map(({ kernel }) => kernel);
  return [...new Set([...(stored.length > 0 ? stored : [...failedBy, 'native']), ...queryList('kernel')])];
}

function Case({ report }: { report: CaseReport }) {
  useSettled(report.run === null ? undefined : { run: report.run });
  const [fresh, setFresh] = useState(new Map<string, Verdict>());
  const onVerdict = (kernel: string, verdict: Verdict) => setFresh((known) => new Map(known).set(kernel, verdict));
  const results = report.results.filter(({ runId }) => runId === report.run);
  const kernels = kernelsOf(report);
  const failing = kernels.filter((kernel) => {
    const verdict = results.find((result) => result.kernel === kernel)?.verdict ?? fresh.get(kernel);
    return verdict !== undefined && !NO_FAILURES.includes(verdict);
  });
  const larger = [...new Set(report.minimizations.filter(({ to }) => to === report.id).map(({ from }) => from))];
  const facts = [
    results[0] && parameterList(results[0].parameters),
    report.tolerance !== null && `tolerance ${report.tolerance}`,
    report.id,
  ];
  const about = (
    <>
      {report.run !== null && [<a href={runAddress(report.run)}>Run {report.run}</a>, ' · ']}
      {larger
        .slice(0, 5)
        .map((from, index) => [
          <a href={caseAddress(from)}>{index ? 'and from another' : 'Minimised from a larger case'}</a>,
          ' · ',
        ])}
      {facts.filter(Boolean).join(' · ')}
    </>
  );
  return (
    <Page
      title={report.name}
      about={about}
      actions={[
        <AnotherKernel shown={kernels} />,
        <PinControls id={report.id} pin={report.pin} kernel={failing.at(0)} />,
      ]}
    >
      {report.pin?.note && (
        <p class="notice">
          Pinned: <Linked text={report.pin.note} />
        </p>
      )}
      {arrivalNotes().map((note) => (
        <p class="notice">{note}</p>
      ))}
      <LazyViewer key={report.run} report={report} kernels={kernels} onVerdict={onVerdict} />
      {report.run !== null && <Logs id={report.id} run={report.run} />}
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
  const path = address(`/api/cases/${encodeURIComponent(id)}`, { run: currentQuery().run });
  const report = useApi<CaseReport>(path, undefined, useChanges());
  return <Loaded from={report}>{(data) => <Case report={data} />}</Loaded>;
}
