import * as Plot from '@observablehq/plot';
import { percent } from '../lib/format.js';
import { kernelStyle } from '../lib/palette.js';

type Channel<Datum> = (datum: Datum) => number | Date;

export const shortened = (text: string, length = 18): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

export const kernelsOf = (rows: readonly { kernel: string }[]): string[] => [
  ...new Set(rows.map(({ kernel }) => kernel)),
];

export const kernelColour = ({ kernel }: { kernel: string }): string => kernelStyle(kernel).colour;

/** A line with symbols for each kernel. Later kernels are drawn smaller, so that lines which coincide all show. */
export function kernelLines<Datum extends { kernel: string }>(
  data: readonly Datum[],
  x: Channel<Datum>,
  y: Channel<Datum>,
  joined = data,
): Plot.Markish[] {
  const kernels = kernelsOf(data);
  const marks = kernels.map((kernel, place) => {
    const { colour, symbol } = kernelStyle(kernel);
    const own = (rows: readonly Datum[]) => rows.filter((row) => row.kernel === kernel);
    const r = Math.max(2.6, 5.6 - 1.4 * place);
    return [
      Plot.line(own(joined), { x, y, stroke: colour, strokeWidth: 2 }),
      Plot.dot(own(data), { x, y, symbol, r, fill: colour, stroke: 'var(--surface)', strokeWidth: 0.5 }),
    ];
  });
  return [marks.map(([line]) => line), marks.map(([, dots]) => dots)];
}

/** An axis of shares from 0 to just above the greatest. */
export const shareAxis = (greatest: number): Plot.ScaleOptions => ({
  domain: [0, Math.min(1, greatest * 1.05 || 0.01)],
  nice: 5,
  ticks: 5,
  grid: true,
  tickSize: 0,
  tickFormat: percent,
  label: null,
});

export const baseline = (): Plot.Markish => Plot.ruleY([0], { stroke: 'var(--line-strong)' });
