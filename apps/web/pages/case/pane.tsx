import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Box3 } from 'three';
import type { Resource } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import type { Drawing } from '../../lib/types.js';
import { DiagramPlot } from '../../plots/diagram.js';
import { Swatch } from '../../ui/labels.js';
import type { Camera } from '../../viewer/camera.js';
import { coloured, MARK_COLOURS } from '../../viewer/colours.js';
import { boundsOf, smallLoops, vectorOf } from '../../viewer/outlines.js';
import type { Display, Mark } from '../../viewer/scene.js';
import { Stage } from '../../viewer/stage.js';
import { closeUp, overview } from '../../viewer/view.js';
import type { Visit } from './address.js';

/** What the panes of one viewer share. */
export interface Shared {
  camera: Camera;
  display: Display;
  visit?: Visit;
  onVisit: (visit: Visit) => void;
  onBounds: (pane: string, bounds: Box3) => void;
}

interface PaneProps {
  name: string;
  heading: ComponentChildren;
  from: Resource<Drawing>;
  shared: Shared;
  children?: ComponentChildren;
}

const LEGEND_LAYERS = 6;

/** Each click flies to the next mark of one kind. */
function MarkButton({
  pane,
  marks,
  shared: { camera, visit: last, onVisit },
}: {
  pane: string;
  marks: Mark[];
  shared: Shared;
}) {
  const [{ kind }] = marks;
  const reached = last?.pane === pane && last.kind === kind && last.index < marks.length ? last.index : -1;
  const visit = () => {
    const index = (reached + 1) % marks.length;
    camera.flyTo(closeUp(camera.view, vectorOf(marks[index].focus), marks[index].size));
    onVisit({ pane, kind, index });
  };
  const place = reached < 0 ? '' : `${reached + 1} of `;
  return (
    <button onClick={visit} title={`Zoom to ${marks.length > 1 ? 'each' : 'the'} ${kind}`}>
      <i
        class={kind === 'witness' || kind === 'small loop' ? 'ring' : 'stroke'}
        style={{ borderColor: MARK_COLOURS[kind] }}
      />
      {marks.length > 1 ? `${place}${count(marks.length)} ${kind}s` : `Zoom to ${kind}`}
    </button>
  );
}

export function Pane({ name, heading, from, shared, children }: PaneProps) {
  const { camera, display, onBounds } = shared;
  const { data: drawing, error } = from;
  const [hidden, setHidden] = useState<number[]>([]);
  const layers = useMemo(() => (drawing ? coloured(drawing) : []), [drawing]);
  const shown = useMemo(() => layers.filter((_, index) => !hidden.includes(index)), [layers, hidden]);
  const bounds = useMemo(() => boundsOf(layers), [layers]);
  const marks = useMemo(() => [...(drawing?.marks ?? []), ...smallLoops(shown, bounds)], [drawing, shown, bounds]);
  useEffect(() => {
    setHidden([]);
    onBounds(name, bounds);
  }, [bounds]);

  const toggle = (index: number) =>
    setHidden(hidden.includes(index) ? hidden.filter((each) => each !== index) : [...hidden, index]);
  const fit = () => camera.flyTo(overview(boundsOf(shown), camera.view));
  const kinds = [...new Set(marks.map(({ kind }) => kind))];
  return (
    <section class="pane" aria-label={name} aria-busy={from.stale}>
      <header class="row apart">{heading}</header>
      <div class="stage">
        {drawing && (
          <Stage
            label={`3D view of ${name}`}
            layers={shown}
            marks={marks}
            view={camera.view}
            display={display}
            onMove={camera.move}
          />
        )}
        {bounds.isEmpty() ? (
          <p>{error?.message ?? (drawing ? (drawing.note ?? 'Empty') : 'Drawing…')}</p>
        ) : (
          <button class="quiet fit" onClick={fit} disabled={shown.length === 0} aria-label={`Fit ${name} to the view`}>
            Fit
          </button>
        )}
        <div class="row chips">
          {kinds.map((kind) => (
            <MarkButton key={kind} pane={name} marks={marks.filter((mark) => mark.kind === kind)} shared={shared} />
          ))}
        </div>
      </div>
      <footer class="stack tight">
        {layers.length > 1 && (
          <div class="row chips">
            {layers.slice(0, LEGEND_LAYERS).map((layer, index) => (
              <button
                role="switch"
                aria-checked={!hidden.includes(index)}
                title="Show or hide"
                onClick={() => toggle(index)}
              >
                <Swatch colour={layer.colour}>{layer.label}</Swatch>
              </button>
            ))}
            {layers.length > LEGEND_LAYERS && <span class="muted small">and {layers.length - LEGEND_LAYERS} more</span>}
          </div>
        )}
        {children}
        {!bounds.isEmpty() && drawing?.note && <p class="muted small wrap">{drawing.note}</p>}
        {drawing && drawing.diagrams.length > 0 && (
          <div class="diagrams">
            {drawing.diagrams.map((diagram) => (
              <DiagramPlot diagram={diagram} />
            ))}
          </div>
        )}
      </footer>
    </section>
  );
}
