import { post, useAction } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { address, caseAddress } from '../../lib/router.js';
import type { CaseReport, Minimized } from '../../lib/types.js';
import { Kernel } from '../../ui/labels.js';
import { Card, Problem } from '../../ui/layout.js';

export function PinButton({ report }: { report: CaseReport }) {
  const pin = useAction<{ pinned: boolean }>();
  const { pinned } = pin.result ?? report;
  const [verb, about] = pinned
    ? ['unpin', 'Every night runs this case. Choose to unpin it.']
    : ['pin', 'Run this case every night'];
  return (
    <>
      <Problem error={pin.error} />
      <button
        aria-pressed={pinned}
        title={about}
        disabled={pin.busy}
        onClick={() => pin.run(() => post(`/api/cases/${report.id}/${verb}`))}
      >
        {pinned ? 'Pinned' : 'Pin'}
      </button>
    </>
  );
}

function Outcome({ from, kernel, minimized }: { from: string; kernel: string; minimized: Minimized }) {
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
      <a href={caseAddress(id, { kernel, from })}>Open the smaller case</a>
    </p>
  );
}

function KernelActions({ report, kernel, fails }: { report: CaseReport; kernel: string; fails: boolean }) {
  const minimize = useAction<Minimized>();
  const [path, run] = [`/api/cases/${report.id}`, report.run];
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
          {report.kind === 'solid' && (
            <a class="button" href={address(`${path}/result.obj`, { kernel, run })} download>
              Mesh
            </a>
          )}
          {report.scripts.includes(kernel.split('@')[0]) && (
            <a class="button" href={address(`${path}/script`, { kernel })} download>
              Script
            </a>
          )}
        </span>
      </div>
      <Problem error={minimize.error} />
      {minimize.result && <Outcome from={report.id} kernel={kernel} minimized={minimize.result} />}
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
              <a class="button" href={`/api/cases/${report.id}/operands.obj`} download>
                Meshes
              </a>
              <a class="button" href={`/api/cases/${report.id}/case.scad`} download>
                OpenSCAD
              </a>
            </span>
          </li>
        )}
      </ul>
    </Card>
  );
}
