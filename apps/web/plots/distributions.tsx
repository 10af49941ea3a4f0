import * as Plot from '@observablehq/plot';
import { count, percent, plural, quantity } from '../lib/format.js';
import type { HistogramBin, PassCount } from '../lib/types.js';
import { Figure, type Chart } from './figure.js';
import { LogAxis } from './log-axis.js';
import { baseline, kernelColour, kernelLines, shareAxis, shortened } from './shared.js';

interface HistogramProps {
  bins: readonly HistogramBin[];
  kernels: string[];
  binsToADecade: number;
  label: string;
  format?: (value: number) => string;
}

/** One row for each kernel, scaled to its own tallest bin. Heights are square roots, so that a thin tail shows. */
export function Histogram({
  bins,
  kernels,
  binsToADecade,
  label,
  format = (value) => quantity(value),
}: HistogramProps) {
  const draw = (width: number): Chart<HistogramBin> => {
    const lowerEnd = ({ upTo }: HistogramBin) => upTo / 10 ** (1 / binsToADecade);
    const decadesRound = (value: number) => [Math.floor, Math.ceil].map((round) => 10 ** round(Math.log10(value)));
    const axis = new LogAxis(
      bins.flatMap((bin) => [bin.upTo, lowerEnd(bin)].flatMap((end) => (end ? decadesRound(end) : [0]))),
    );
    const present = kernels.filter((kernel) => bins.some((bin) => bin.kernel === kernel));
    const tallest = (kernel: string) =>
      Math.max(...bins.filter((bin) => bin.kernel === kernel).map(({ results }) => results));
    const y = (bin: HistogramBin) => Math.max(0.03, Math.sqrt(bin.results / tallest(bin.kernel)));
    const x1 = (bin: HistogramBin) => (bin.upTo ? axis.place(lowerEnd(bin)) : axis.place(0) - axis.unit / 2);
    const x2 = (bin: HistogramBin) => (bin.upTo ? axis.place(bin.upTo) : axis.place(0) + axis.unit / 2);
    const title = (bin: HistogramBin) =>
      `${shortened(bin.kernel, 40)}: ${plural(bin.results, 'result')}\n${bin.upTo ? `${format(lowerEnd(bin))} to ${format(bin.upTo)}` : 'exactly 0'}`;
    return {
      height: Math.max(240, present.length * 64 + 48),
      marginLeft: 76,
      marginTop: 6,
      marginBottom: 42,
      x: axis.scale(width - 96, label, format),
      y: { domain: [0, 1], axis: null },
      fy: { domain: present, label: null, padding: 0.18, tickFormat: (kernel: string) => shortened(kernel, 10) },
      marks: [
        Plot.rectY(bins, { x1, x2, y, fy: 'kernel', fill: kernelColour, insetLeft: 0.5, insetRight: 0.5 }),
        baseline(),
      ],
      points: { data: bins, x: (bin: HistogramBin) => (x1(bin) + x2(bin)) / 2, y, fy: 'kernel', title },
    };
  };
  return <Figure label={`The distribution of ${label}, for each kernel`} inputs={[bins]} draw={draw} />;
}

interface PassPlotProps {
  passes: readonly PassCount[];
  kernels: string[];
  chosen: number;
  label: string;
  onPick: (row: PassCount) => void;
}

export function PassPlot({ passes, kernels, chosen, label, onPick }: PassPlotProps) {
  const draw = (width: number): Chart<PassCount> => {
    const data = kernels.flatMap((kernel) => passes.filter((row) => row.kernel === kernel));
    const axis = new LogAxis(passes.map(({ tolerance }) => tolerance));
    const x = ({ tolerance }: PassCount) => axis.place(tolerance);
    const y = (row: PassCount) => row.passes / row.judged;
    const title = (row: PassCount) =>
      `${shortened(row.kernel, 40)} at ${quantity(row.tolerance)}\n${count(row.passes)} of ${count(row.judged)} pass (${percent(y(row))})`;
    return {
      height: 210,
      marginLeft: 44,
      marginTop: 10,
      marginBottom: 42,
      x: axis.scale(width - 64, label),
      y: shareAxis(1),
      marks: [
        baseline(),
        Plot.ruleX([axis.place(chosen)], { stroke: 'var(--muted)', strokeDasharray: '3 3' }),
        kernelLines(data, x, y),
      ],
      points: { data, x, y, title },
    };
  };
  return (
    <Figure
      label="The share of results that would pass at each tolerance"
      inputs={[passes, chosen]}
      draw={draw}
      onPick={onPick}
    />
  );
}
