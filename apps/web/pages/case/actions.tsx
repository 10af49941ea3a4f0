import { post, useAction, useApi } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { address, caseAddress, queryList, refine } from '../../lib/router.js';
import type { CaseReport, Catalogue, Minimized } from '../../lib/types.js';
import { AcceptButton } from '../../ui/accept.js';
import { Download } from '../../ui/download.js';
import { Kernel } from '../../ui/labels.js';
import { Card, Problem } from '../../ui/layout.js';

/** Adds a pane, in which a kernel is run and judged now. */
export function AnotherKernel({ shown }: { shown: string[] }) {
  const offers = useApi<Catalogue>('/api/catalogue').data?.kernels ?? [];
  return (
    <label class="field">
      <span>Run another kernel</span>
      <select value="" onChange={({ currentTarget: { value } }) => refine({ kernel: [...queryList('kernel'), value] })}>
        <option value="">Choose…</option>
        {offers
          .filter(({ name }) => !shown.includes(name))
          .map(({ name, description }) => (
            <option key={name} value={name} title={description}>
              {name}
            </option>
          ))}
      </select>
    </label>
  );
}

function Outcome({ from, minimized }: { from: string; minimized: Minimized }) {
  const { id, bytesBefore, bytes, attempts, caveat } = minimized;
  const aside = caveat && ` Note that ${caveat}.`;
  if (id === from)
    return (
      <p class="notice" role="status">
        No simpler case fails in the same way.{aside}
      </p>
    );
  return (
    <p class="notice" role="status">
      Shrunk from {count(bytesBefore)} to {count(bytes)} characters in {count(attempts)} tries.{aside}{' '}
      <a href={caseAddress(id)}>Open the smaller case</a>
    </p>
  );
}

function KernelActions({ report, kernel, fails }: { report: CaseReport; kernel: string; fails: boolean }) {
  const minimize = useAction<Minimized>();
  const path = `/api/cases/${report.id}`;
  const stored = report.results.find((result) => result.runId === report.run && result.kernel === kernel);
  const isOpen = stored?.accepted === null && (fails || stored.regressedFrom !== null);
  const smaller = report.minimizations.find((each) => each.from === report.id && each.kernel === kernel);
  return (
    <li class="stack tight">
      <div class="row apart">
        <Kernel name={kernel} />
        <span class="row">
          {fails && (
            <button
              class="primary"
              disabled={minimize.busy}
              onClick={() => minimize.run(() => post(`${path}/minimize`, { kernel }))}
            >
              {minimize.busy ? 'Minimising…' : 'Minimise'}
            </button>
          )}
          {isOpen && <AcceptButton kernel={kernel} target={report.id} />}
          {report.kind === 'solid' && (
            <Download from={address(`${path}/result.obj`, { kernel, run: stored?.runId })}>Mesh</Download>
          )}
          {report.scripts.includes(kernel.split('@')[0]) && (
            <Download from={address(`${path}/script`, { kernel })}>Script</Download>
          )}
        </span>
      </div>
      <Problem error={minimize.error} />
      {minimize.result ? (
        <Outcome from={report.id} minimized={minimize.result} />
      ) : (
        smaller && (
          <p class="small">
            Minimised before. <a href={caseAddress(smaller.to)}>Open the smaller case</a>
          </p>
        )
      )}
    </li>
  );
}

export function Investigate({
  report,
  kernels,
  failing,
}: {
  report: CaseReport;
  kernels: string[];
  failing: string[];
}) {
  return (
    <Card title="Investigate" about="Shrink the case while it fails in the same way, or take it with you.">
      <ul class="list">
        {kernels.map((kernel) => (
          <KernelActions key={kernel} report={report} kernel={kernel} fails={failing.includes(kernel)} />
        ))}
        {report.kind === 'solid' && (
          <li class="row apart">
            Operands
            <span class="row">
              <Download from={`/api/cases/${report.id}/operands.obj`}>Meshes</Download>
              <Download from={`/api/cases/${report.id}/case.scad`}>OpenSCAD</Download>
            </span>
          </li>
        )}
      </ul>
    </Card>
  );
}
