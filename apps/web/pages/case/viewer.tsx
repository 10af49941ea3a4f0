import { useCallback, useEffect, useMemo, useState } from 'preact/hooks';
import { Box3, Vector3 } from 'three';
import { useApi, type Resource } from '../../lib/api.js';
import { brief, duration, quantity } from '../../lib/format.js';
import { address, currentQuery } from '../../lib/router.js';
import { useDark } from '../../lib/theme.js';
import type { AnswerReport, CaseReport, Drawing, Verdict } from '../../lib/types.js';
import { Standing } from '../../ui/accept.js';
import { Kernel, VerdictLabel } from '../../ui/labels.js';
import { Facts } from '../../ui/layout.js';
import { useCamera } from '../../viewer/camera.js';
import type { Display } from '../../viewer/scene.js';
import { pointsOf, vectorOf } from '../../viewer/outlines.js';
import { axesOf, closeUp, openBearing, overview, type Bearing, type View } from '../../viewer/view.js';
import { AXES, readViewState, useViewInAddress } from './address.js';
import { Pane, type Shared } from './pane.js';

export interface ViewerProps {
  report: CaseReport;
  kernels: string[];
  /** Told the verdict of each kernel that has no stored result, and is run now. */
  onVerdict: (kernel: string, verdict: Verdict) => void;
}

const UNIT_BOX = new Box3(new Vector3(-1, -1, -1), new Vector3(1, 1, 1));

function InputsPane({ report, inputs, shared }: { report: CaseReport; inputs: Resource<Drawing>; shared: Shared }) {
  const { node } = currentQuery();
  const name = report.kind === 'solid' ? 'Operands' : 'Input';
  const step = report.tree.at(Number(node ?? 0));
  const heading = [
    <h3>{name}</h3>,
    step && (
      <span class="label muted">
        <span>{step.title}</span>
      </span>
    ),
  ];
  return (
    <Pane name={name} heading={heading} from={inputs} shared={shared}>
      {Object.keys(report.expected).length > 0 && (
        <Facts
          facts={Object.entries(report.expected).map(([measure, value]) => [
            `expected ${measure}`,
            quantity(value, 10),
          ])}
        />
      )}
    </Pane>
  );
}

/** What every kernel has comes first, so that the panes can be read across. */
function factsOf({ measures, deviation, tolerance, ms }: NonNullable<AnswerReport['outcome']>): [string, string][] {
  const { volume, area, faces, edges, vertices, ...others } = measures;
  const rest = Object.entries(others).sort(([a], [b]) => a.localeCompare(b));
  const known = [...Object.entries({ volume, area }), ...rest].filter(([, value]) => value !== undefined);
  const facts = known.map(([name, value]): [string, string] => [
    name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
    quantity(value, 10),
  ]);
  facts.push(['deviation', quantity(deviation, 2)], ['held to', quantity(tolerance, 2)], ['time', duration(ms)]);
  return faces === undefined
    ? facts
    : [...facts, ['faces, edges, vertices', [faces, edges, vertices].map((value) => value ?? '–').join(', ')]];
}

function AnswerPane({
  report,
  kernel,
  shared,
  onVerdict,
}: Omit<ViewerProps, 'kernels'> & { kernel: string; shared: Shared }) {
  const stored = report.results.find((result) => result.runId === report.run && result.kernel === kernel);
  const answer = useApi<AnswerReport>(address(`/api/cases/${report.id}/answer`, { kernel, run: stored?.runId }));
  const outcome = stored ?? answer.data?.outcome;
  useEffect(() => {
    if (outcome && !stored) onVerdict(kernel, outcome.verdict);
  }, [outcome]);
  const heading = [
    <h3>
      <Kernel name={kernel} />
    </h3>,
    outcome && <VerdictLabel verdict={outcome.verdict} />,
  ];
  return (
    <Pane name={kernel} heading={heading} from={{ ...answer, data: answer.data?.drawing }} shared={shared}>
      {outcome && <Facts facts={factsOf(outcome)} />}
      {outcome?.reason && (
        <p
          class={`reason small ${['tolerated', 'unsupported'].includes(outcome.verdict) ? 'muted' : 'bad'}`}
          title={outcome.reason}
        >
          {outcome.stage && outcome.stage !== 'boolean' && <strong>In the {outcome.stage}: </strong>}
          {brief(outcome.reason)}
        </p>
      )}
      {stored ? (
        <Standing {...stored} />
      ) : (
        outcome && report.run !== null && <p class="muted small">Run just now, and no part of run {report.run}.</p>
      )}
    </Pane>
  );
}

/** All of the scene, unless a distant operand would shrink to a dot the part at which a kernel failed. */
function homeView(report: CaseReport, bounds: Iterable<Box3>, bearing?: Bearing): View {
  const all = [...bounds].reduce((union, box) => union.union(box), new Box3());
  const whole = overview(all.isEmpty() ? UNIT_BOX : all, bearing);
  const { witness, size } =
    report.results.find((result) => result.runId === report.run && result.witness?.length) ?? {};
  return witness && size && whole.reach > 30 * size ? closeUp(whole, vectorOf(witness), size / 2) : whole;
}

/** The operands and each kernel's answer side by side, seen through one camera. */
export function Viewer({ report, kernels, onVerdict }: ViewerProps) {
  const [initial] = useState(readViewState);
  const [bounds, setBounds] = useState(new Map<string, Box3>());
  const onBounds = useCallback((pane: string, box: Box3) => setBounds((known) => new Map(known).set(pane, box)), []);
  const inputs = useApi<Drawing>(address(`/api/cases/${report.id}/inputs`, { node: currentQuery().node }));
  const bearing = useMemo(
    () => (report.kind === 'solid' ? undefined : openBearing(pointsOf(inputs.data?.layers ?? []).map(vectorOf))),
    [inputs.data],
  );
  const home = useMemo(() => homeView(report, bounds.values(), bearing), [report, bounds, bearing]);
  const camera = useCamera(home, initial.view);
  const [cut, setCut] = useState(initial.cut);
  const [allEdges, setAllEdges] = useState(initial.allEdges);
  const [visit, onVisit] = useState(initial.visit);
  useViewInAddress({ view: camera.moved, cut, visit, allEdges });
  const dark = useDark();

  // The plane is placed against the view, so that it can be as fine as the zoom, and follows it to a mark.
  // It cuts away the side that faces the camera.
  const at = cut && camera.view.target.getComponent(cut.axis) + cut.offset * camera.view.reach;
  const side = cut && axesOf(camera.view).back.getComponent(cut.axis) < 0 ? -1 : 1;
  const display = useMemo(
    (): Display => ({ section: cut && at !== undefined ? { axis: cut.axis, at, side } : undefined, allEdges, dark }),
    [cut, at, side, allEdges, dark],
  );
  const shared = { camera, display, visit, onVisit, onBounds };
  const reset = () => {
    camera.flyTo(home);
    onVisit(undefined);
  };
  const panes = kernels.length + 1;
  return (
    <section class="card" aria-label="3D view">
      <div class="row apart toolbar">
        <div class="row" role="group" aria-label="Section plane">
          <span class="muted">Section</span>
          {AXES.map((name, axis) => (
            <button
              key={name}
              aria-pressed={cut?.axis === axis}
              onClick={() => setCut(cut?.axis === axis ? undefined : { axis, offset: 0 })}
            >
              {name}
            </button>
          ))}
          {cut && (
            <>
              <input
                type="range"
                min={-1}
                max={1}
                step={0.005}
                value={cut.offset}
                aria-label="Place of the section plane"
                onInput={(event) => setCut({ ...cut, offset: event.currentTarget.valueAsNumber })}
              />
              <span class="muted small">
                {AXES[cut.axis]} ={' '}
                {quantity(at, 4 + Math.max(0, Math.min(12, Math.ceil(Math.log10(home.reach / camera.view.reach)))))}
              </span>
            </>
          )}
        </div>
        <div class="row">
          <span class="muted small hint">Drag to turn, Shift-drag to move, scroll to zoom</span>
          <button aria-pressed={allEdges} onClick={() => setAllEdges(!allEdges)}>
            Triangles
          </button>
          <button onClick={reset}>Reset view</button>
        </div>
      </div>
      <div class="panes" data-panes={panes <= 4 ? panes : 3}>
        <InputsPane report={report} inputs={inputs} shared={shared} />
        {kernels.map((kernel) => (
          <AnswerPane key={kernel} report={report} kernel={kernel} shared={shared} onVerdict={onVerdict} />
        ))}
      </div>
    </section>
  );
}
