import { useMemo } from 'preact/hooks';
import { count, percent, plural, quantity } from '../lib/format.js';
import { FAILURE_RAMP } from '../lib/palette.js';
import { address, currentQuery, navigate, refine, refined, runAddress } from '../lib/router.js';
import type { BreakingPoint, RunChoice, StressBin, ToleranceReport } from '../lib/types.js';
import { Histogram, PassPlot } from '../plots/distributions.js';
import { kernelsOf } from '../plots/shared.js';
import { calmColour, FailureRatePlot, HeatMap, withUnit } from '../plots/stress.js';
import { Filter } from '../ui/filter.js';
import { Kernel, KernelLegend, Swatch } from '../ui/labels.js';
import { Card, Empty, Loaded, Nothing, Page, Tile } from '../ui/layout.js';
import { findRun, RunFilter, Shortfall, useOfRun, useRun, WithRuns } from '../ui/run-choice.js';
import { Table } from '../ui/table.js';

/** From Hoffmann, Hopcroft and Karasick (1987), whose cube is turned about all three axes. */
const TURNED_CUBE_LANDMARKS = [
  { value: 1 / 200, text: 'Hoffmann et al. took the cubes as equal below 1/200°' },
  { value: 2, text: '2°: others broke' },
];

interface Props {
  run: string;
  report: ToleranceReport;
  kernels: string[];
}

const parametersOf = (report: ToleranceReport) => [...new Set(report.stress.map(({ parameter }) => parameter))];

function chosenParameter(report: ToleranceReport): string | undefined {
  const names = parametersOf(report);
  return [currentQuery().parameter, 'angle', 'gap', names[0]].find((name) => name && names.includes(name));
}

function band({ parameter, leastFailing, greatestFailing }: BreakingPoint): string {
  const [least, greatest] = [leastFailing, greatestFailing].map((value) => withUnit(parameter, value, 2));
  return least === greatest ? 'only there' : `from ${least} to ${greatest}`;
}

/** With fewer cases than this, a kernel that fails one in seven could well pass them all. */
const ENOUGH_TO_HOLD = 20;

/** The greatest failure rate that has one chance in twenty of showing no failure in so many cases. */
const unseenRate = (cases: number) => 1 - 0.05 ** (1 / cases);

function BreakingTile({ point }: { point: BreakingPoint }) {
  const { kernel, parameter, failures, judged } = point;
  const name = <Kernel name={kernel} />;
  return failures ? (
    <Tile name={name} figure={withUnit(parameter, point.breakingPoint, 2)} unit="breaking point">
      <p class="muted small">
        {count(failures)} of {count(judged)} failed, {band(point)}
      </p>
    </Tile>
  ) : (
    <Tile
      name={name}
      figure={judged < ENOUGH_TO_HOLD ? 'Too few cases' : 'Holds'}
      unit={judged < ENOUGH_TO_HOLD ? 'to tell' : `in ${plural(judged, 'case')}`}
    >
      <p class="muted small">
        None of {count(judged)} failed; a failure rate of up to {percent(unseenRate(judged))} could go unseen
      </p>
    </Tile>
  );
}

function Stress({ run, report, kernels, parameter }: Props & { parameter: string }) {
  const { family } = report;
  const binsOf = useMemo(
    () => new Map(parametersOf(report).map((name) => [name, report.stress.filter((bin) => bin.parameter === name)])),
    [report],
  );
  const list = ({ kernel, parameter, bin, failures }: StressBin, tolerance?: number | string) => {
    const { contact } = currentQuery();
    if (failures) navigate(runAddress(run, { family, kernel, parameter, bin, tolerance, contact }));
  };
  const plot = (name: string) => ({ bins: binsOf.get(name) ?? [], kernels, parameter: name, onPick: list });
  const points = kernels.flatMap((kernel) =>
    report.chosenPoints.filter((point) => point.parameter === parameter && point.kernel === kernel),
  );
  const others = [...binsOf.keys()].filter((name) => name !== parameter);
  return (
    <>
      <div class="tiles">
        {points.map((point) => (
          <BreakingTile key={point.kernel} point={point} />
        ))}
      </div>
      <Card
        title={`Failure rate against ${parameter}`}
        about="Choose a point to list its failures."
        actions={<KernelLegend kernels={kernels} />}
      >
        <FailureRatePlot
          {...plot(parameter)}
          landmarks={family === 'rotated-cubes' && parameter === 'angle' ? TURNED_CUBE_LANDMARKS : []}
        />
      </Card>
      <Card
        title={`By ${parameter} and tolerance`}
        about="A row for each tolerance that the cases asked for."
        actions={
          <span class="row legend">
            <Swatch colour={calmColour('pass')}>pass</Swatch>
            <Swatch colour={calmColour('tolerated')}>mostly tolerated</Swatch>
            <span class="label">
              some fail <i class="ramp" style={{ background: `linear-gradient(to right, ${FAILURE_RAMP})` }} /> all fail
            </span>
          </span>
        }
      >
        <HeatMap {...plot(parameter)} onPick={(cell) => list(cell, cell.tolerance ?? 'default')} />
      </Card>
      {others.length > 0 && (
        <div class="tiles plots">
          {others.map((name) => (
            <Card
              key={name}
              title={`Against ${name}`}
              actions={
                <a class="small" href={refined({ parameter: name })}>
                  Enlarge
                </a>
              }
            >
              <FailureRatePlot {...plot(name)} height={200} />
            </Card>
          ))}
        </div>
      )}
    </>
  );
}

function Deviations({ report, kernels }: Props) {
  const { scale, t = '1e-9' } = currentQuery();
  const measure = (name: string) => (scale === 'absolute' ? name : `${name} ÷ size of the model`);
  const tolerances = [...new Set(report.passes.map(({ tolerance }) => quantity(tolerance)))];
  const chosen = tolerances.includes(quantity(Number(t))) ? quantity(Number(t)) : '1e-9';
  const passes = kernels.flatMap((kernel) =>
    report.passes.filter((row) => row.kernel === kernel && quantity(row.tolerance) === chosen),
  );
  return (
    <div class="columns">
      <Card
        title="Deviations"
        about="How far each answer’s boundary is from the true one."
        actions={
          <Filter
            label="Scale"
            name="scale"
            value={scale}
            choices={[{ value: 'absolute', label: 'Absolute' }]}
            all="Relative"
          />
        }
      >
        {report.deviations.length ? (
          <Histogram bins={report.deviations} kernels={kernels} binsToADecade={1} label={measure('deviation')} />
        ) : (
          <Nothing>No answer got as far as being measured.</Nothing>
        )}
      </Card>
      <Card
        title="What would pass"
        about="If all kernels were held to one tolerance, whatever they declare."
        actions={<Filter label="Tolerance" name="t" value={chosen} choices={tolerances} />}
      >
        <div class="stack tight">
          <span class="row legend">
            {passes.map((row) => (
              <span key={row.kernel} class="label">
                <Kernel name={row.kernel} /> <strong>{percent(row.passes / row.judged)}</strong>
              </span>
            ))}
          </span>
          {report.passes.length > 0 && (
            <PassPlot
              passes={report.passes}
              kernels={kernels}
              chosen={Number(chosen)}
              label={measure('tolerance')}
              onPick={(row) => refine({ t: quantity(row.tolerance) })}
            />
          )}
        </div>
      </Card>
    </div>
  );
}

function BreakingPoints({ run, report: { breakingPoints }, kernels }: Props) {
  const isSameRow = (a: BreakingPoint, b: BreakingPoint) => a.family === b.family && a.parameter === b.parameter;
  const rows = breakingPoints.filter((point, index) => index === 0 || !isSameRow(point, breakingPoints[index - 1]));
  const cell = (point: BreakingPoint | undefined) => {
    if (!point?.failures)
      return <span class="muted">{point ? `none of ${count(point.judged)} failed` : 'no results'}</span>;
    return [
      <strong class="bad">{withUnit(point.parameter, point.breakingPoint, 2)}</strong>,
      <span class="muted small"> · fails {band(point)}</span>,
    ];
  };
  return (
    <Card
      title="Breaking points in every family"
      about="The mildest value at which each kernel failed. A kernel may pass on both sides of a band."
    >
      <Table
        wide
        rows={rows}
        columns={[
          { title: 'Family', style: 'nowrap', cell: ({ family }) => family },
          {
            title: 'Parameter',
            cell: ({ family, parameter }) => (
              <a href={address('/tolerance', { run, family, parameter })} onClick={() => scrollTo(0, 0)}>
                {parameter}
              </a>
            ),
          },
          ...kernels.map((kernel) => ({
            title: <Kernel name={kernel} />,
            style: 'nowrap' as const,
            cell: (row: BreakingPoint) =>
              cell(breakingPoints.find((point) => isSameRow(point, row) && point.kernel === kernel)),
          })),
        ]}
      />
    </Card>
  );
}

function Tolerance({ runs, run }: { runs: RunChoice[]; run: string }) {
  const [query, chosen] = [currentQuery(), findRun(runs, run)];
  // The menu and old links can bring a family that this run lacks.
  const isLacking = query.family !== undefined && chosen?.families.includes(query.family) === false;
  const { family, contact, scale } = isLacking ? { ...query, family: undefined, contact: undefined } : query;
  const progress = useRun(run).data;
  const resource = useOfRun<ToleranceReport>(
    address(`/api/runs/${encodeURIComponent(run)}/tolerance`, { family, contact, scale }),
    progress,
  );
  const { data } = resource;
  const parameter = data && chosenParameter(data);
  const filters = data?.families.length ? (
    <>
      <Filter
        label="Family"
        name="family"
        value={data.family}
        choices={data.families}
        resets={['parameter', 'contact']}
      />
      <Filter label="Parameter" name="parameter" value={parameter} choices={parametersOf(data)} />
      <Filter label="Contact" name="contact" value={contact} choices={data.contacts} all="All" />
    </>
  ) : null;
  return (
    <Page
      title="Tolerance"
      about="Where each kernel breaks as a case nears degeneracy."
      actions={[<RunFilter runs={runs} run={run} />, filters]}
    >
      <Shortfall run={progress} />
      <Loaded from={resource}>
        {(report) => {
          const kernels = chosen?.kernels ?? kernelsOf(report.breakingPoints);
          const props = { run, report, kernels };
          return (
            <>
              {parameter ? (
                <Stress {...props} parameter={parameter} />
              ) : (
                <Empty
                  title="No stress parameters here"
                  about="Generated families record an angle, a gap or a size with each case. Choose a run and a family that do."
                />
              )}
              {report.pruned && (
                <p class="notice">
                  This run was pruned, so its deviations can be shown only for all contacts together.
                </p>
              )}
              {report.passes.length > 0 && <Deviations {...props} />}
              {report.breakingPoints.length > 0 && <BreakingPoints {...props} />}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

export const TolerancePage = () => (
  <WithRuns
    title="Tolerance"
    promise="After a sweep, this page shows the angle, gap or size at which each kernel breaks."
  >
    {(runs, run) => <Tolerance runs={runs} run={run} />}
  </WithRuns>
);
