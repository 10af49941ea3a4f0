import * as Plot from '@observablehq/plot';
import { count, percent, quantity } from '../lib/format.js';
import { FAILURE_RAMP, VERDICT_COLOURS } from '../lib/palette.js';
import type { StressBin } from '../lib/types.js';
import { Figure, type Chart } from './figure.js';
import { LogAxis } from './log-axis.js';
import { baseline, kernelLines, shareAxis, shortened } from './shared.js';

export interface StressPlotProps {
  bins: readonly StressBin[];
  parameter: string;
  /** Values of the parameter that deserve a line and a word. */
  landmarks?: readonly { value: number; text: string }[];
  onPick: (bin: StressBin) => void;
}

export const withUnit = (parameter: string, value: number | null, digits?: number): string =>
  `${quantity(value, digits)}${parameter === 'angle' && value !== null ? '°' : ''}`;

const upperEnd = (bin: number) => (bin >= 1 && bin < 100 ? Math.min(100, bin * 2) : bin * 10);
const rate = ({ failures, judged }: StressBin) => failures / judged;
const axisOf = (bins: readonly StressBin[]) => new LogAxis(bins.flatMap(({ bin }) => [bin, upperEnd(bin)]));
const middle =
  (axis: LogAxis) =>
  ({ bin }: StressBin) =>
    (axis.place(bin) + axis.place(upperEnd(bin))) / 2;
const marginLeft = (width: number) => (width < 500 ? 64 : 92);

function describe(row: StressBin): string {
  const { parameter, bin, kernel, failures, judged, tolerated } = row;
  const range = bin === 0 ? 'exactly 0' : `${withUnit(parameter, bin)} to ${withUnit(parameter, upperEnd(bin))}`;
  const excused = tolerated ? `\n${count(tolerated)} tolerated` : '';
  return `${shortened(kernel, 40)}\n${parameter} ${range}\n${count(failures)} of ${count(judged)} fail (${percent(rate(row))})${excused}`;
}

function overAllTolerances(bins: readonly StressBin[]): StressBin[] {
  const sums = new Map<string, StressBin>();
  for (const row of bins) {
    const key = `${row.bin} ${row.kernel}`;
    const { judged = 0, tolerated = 0, failures = 0 } = sums.get(key) ?? {};
    sums.set(key, {
      ...row,
      judged: judged + row.judged,
      tolerated: tolerated + row.tolerated,
      failures: failures + row.failures,
    });
  }
  return [...sums.values()].sort((a, b) => a.bin - b.bin);
}

export function FailureRatePlot({
  bins,
  kernels,
  parameter,
  landmarks = [],
  height = 300,
  onPick,
}: StressPlotProps & { kernels: string[]; height?: number }) {
  const draw = (width: number): Chart<StressBin> => {
    const summed = overAllTolerances(bins);
    const data = kernels.flatMap((kernel) => summed.filter((row) => row.kernel === kernel));
    const axis = axisOf(data);
    const x = middle(axis);
    const shown = width < 700 ? [] : landmarks.filter(({ value }) => axis.holds(value));
    const at = ({ value }: { value: number }) => axis.place(value);
    return {
      height,
      marginLeft: height < 300 ? 44 : marginLeft(width),
      marginTop: shown.length ? 28 : 12,
      marginBottom: 42,
      x: axis.scale(width - 80, parameter, (value) => withUnit(parameter, value)),
      y: shareAxis(Math.max(...data.map(rate))),
      marks: [
        baseline(),
        Plot.ruleX(shown, { x: at, stroke: 'var(--line-strong)', strokeDasharray: '3 3', insetTop: -22 }),
        shown.map((landmark, index) => {
          const toLeft = index < shown.length - 1;
          return Plot.text([landmark], {
            x: at,
            text: 'text',
            frameAnchor: 'top',
            dy: -22,
            dx: toLeft ? -6 : 6,
            textAnchor: toLeft ? 'end' : 'start',
          });
        }),
        kernelLines(
          data,
          x,
          rate,
          data.filter(({ bin }) => bin > 0),
        ),
      ],
      points: { data, x, y: rate, title: describe },
    };
  };
  return (
    <Figure
      label={`Failure rate against ${parameter}, for each kernel`}
      inputs={[bins, parameter]}
      draw={draw}
      onPick={onPick}
    />
  );
}

const ROW_PIXELS = 24;

export const calmColour = (verdict: 'pass' | 'tolerated'): string =>
  `color-mix(in srgb, ${VERDICT_COLOURS[verdict]} ${verdict === 'pass' ? 80 : 65}%, var(--surface))`;

/** One block for each kernel, with a row for each tolerance that the cases asked for. */
export function HeatMap({ bins, kernels, parameter, onPick }: StressPlotProps & { kernels: string[] }) {
  const draw = (width: number): Chart<StressBin> => {
    const axis = axisOf(bins);
    const tolerances = [...new Set(bins.map(({ tolerance }) => tolerance))].sort(
      (a, b) => (b ?? Infinity) - (a ?? Infinity),
    );
    const present = kernels.filter((kernel) => bins.some((row) => row.kernel === kernel));
    const y = ({ tolerance }: StressBin) => (tolerance === null ? 'default' : quantity(tolerance));
    const edge =
      (side: -1 | 1) =>
      ({ bin }: StressBin) =>
        bin === 0 ? axis.place(0) + (side * axis.unit) / 2 : axis.place(side < 0 ? bin : upperEnd(bin));
    const cell = { x1: edge(-1), x2: edge(1), y, fy: 'kernel', inset: 1, rx: 3 };
    const calm = bins.filter((row) => row.failures === 0);
    const isTolerated = (row: StressBin) => row.tolerated * 2 > row.judged;
    const block = tolerances.length * ROW_PIXELS;
    return {
      height: present.length * (block + 26) + 40,
      marginLeft: marginLeft(width),
      marginRight: 20,
      marginTop: 22,
      marginBottom: 42,
      x: axis.scale(width - 80, parameter, (value) => withUnit(parameter, value)),
      y: {
        type: 'band',
        domain: tolerances.map((tolerance) => y({ ...bins[0], tolerance })),
        padding: 0,
        tickSize: 0,
        label: null,
      },
      fy: { domain: present, axis: null, paddingInner: 26 / (block + 26), paddingOuter: 0 },
      color: { type: 'sqrt', domain: [0, 1], range: FAILURE_RAMP, interpolate: 'rgb' },
      marks: [
        Plot.text(present, {
          fy: (kernel: string) => kernel,
          text: (kernel: string) => shortened(kernel, 40),
          frameAnchor: 'top-left',
          dy: -15,
          dx: 1,
          fill: 'var(--text)',
          fontWeight: 600,
        }),
        Plot.barX(
          calm.filter((row) => !isTolerated(row)),
          { ...cell, fill: VERDICT_COLOURS.pass, fillOpacity: 0.8 },
        ),
        Plot.barX(calm.filter(isTolerated), { ...cell, fill: VERDICT_COLOURS.tolerated, fillOpacity: 0.65 }),
        Plot.barX(
          bins.filter((row) => row.failures > 0),
          { ...cell, fill: rate },
        ),
      ],
      points: {
        data: bins,
        x: middle(axis),
        y,
        fy: 'kernel',
        title: (row: StressBin) => `${describe(row)}\nat tolerance ${y(row)}`,
      },
    };
  };
  return (
    <Figure
      label={`Failure rate by ${parameter} and tolerance, for each kernel`}
      inputs={[bins, parameter]}
      draw={draw}
      onPick={onPick}
    />
  );
}
