import * as Plot from '@observablehq/plot';
import { quantity } from '../lib/format.js';
import { CURVE_COLOUR } from '../lib/palette.js';
import type { Drawing } from '../lib/types.js';
import { Figure } from './figure.js';

/** A flat figure that comes with a drawing: a surface's parameter domain, or a curvature plot. */
export function DiagramPlot({ diagram }: { diagram: Drawing['diagrams'][number] }) {
  const { label, x, y, domain, lines, dots } = diagram;
  const axis = {
    ticks: 3,
    tickSize: 3,
    labelArrow: 'none',
    labelAnchor: 'center',
    tickFormat: (tick: number) => quantity(tick),
  } as const;
  const draw = (width: number): Plot.PlotOptions => ({
    height: domain ? Math.min(width - 10, 200) : 170,
    margin: 8,
    marginLeft: 52,
    marginBottom: 32,
    x: { ...axis, label: x, domain: domain?.[0], labelOffset: 30 },
    y: { ...axis, label: y, domain: domain?.[1], labelOffset: 50 },
    marks: [
      Plot.frame({ stroke: 'var(--line-strong)' }),
      lines.map((line) => Plot.line(line, { stroke: CURVE_COLOUR, strokeWidth: 1.75 })),
      Plot.dot(dots, { fill: CURVE_COLOUR, r: 3 }),
    ],
  });
  return (
    <figure>
      <figcaption class="muted small">{label}</figcaption>
      <Figure label={label} inputs={[diagram]} draw={draw} />
    </figure>
  );
}
