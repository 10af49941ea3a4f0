import { useState } from 'preact/hooks';
import { casesRun, count, listed, percent, plural, sentence } from '../../lib/format.js';
import { address, runAddress } from '../../lib/router.js';
import type { FamilyStanding, KernelStanding, LineReport, RunReport } from '../../lib/types.js';
import { Kernel } from '../../ui/labels.js';
import { Card } from '../../ui/layout.js';
import { Table } from '../../ui/table.js';

/** A family of one kernel that needs attention. */
interface Concern {
  line: LineReport;
  run: RunReport;
  kernel: KernelStanding;
  family: FamilyStanding;
}

const MOST_SHOWN = 12;

export const lineName = ({ schedule, run }: LineReport): string => schedule ?? run?.label ?? `Run ${run?.id}`;

/** A case may be a regression beside the previous run, beside an earlier one, or both. */
export const regressionsOf = ({ regressions, openRegressions }: FamilyStanding | KernelStanding): number =>
  Math.max(regressions, openRegressions);

const hasRisen = (family: FamilyStanding) => family.outlook === 'worse' && family.regressions === 0;

/** The gravest first. */
function concernsOf(lines: readonly LineReport[]): Concern[] {
  const all = lines.flatMap((line) =>
    line.kernels.flatMap((kernel) =>
      kernel.families.flatMap((family) => (line.run ? [{ line, run: line.run, kernel, family }] : [])),
    ),
  );
  return all
    .filter(({ family }) => family.news > 0 || family.outlook === 'worse')
    .sort(
      ({ family: a }, { family: b }) =>
        regressionsOf(b) - regressionsOf(a) || Number(hasRisen(b)) - Number(hasRisen(a)) || b.news - a.news,
    );
}

/** Why a line's last run proves less than it should, if it does. */
function troubleOf({ night, run, kernels }: LineReport): string | undefined {
  if (night?.outcome === 'error') {
    const ran = night.cases === null ? '' : `, after ${casesRun({ done: night.done ?? 0, cases: night.cases })}`;
    return `The last night ended in an error${ran}. ${sentence(night.error ?? 'no cause was kept')}`;
  }
  if (!run) return undefined;
  if (kernels.every(({ judged }) => judged === 0)) return `Run ${run.id} ran ${casesRun(run)}, and none was judged.`;
  const idle = kernels.filter(({ judged }) => judged === 0).map(({ kernel }) => kernel);
  if (idle.length > 0) return `In run ${run.id}, ${listed(idle)} supported no case.`;
  return run.faults > 0 ? `The farm itself failed on ${plural(run.faults, 'case')} of run ${run.id}.` : undefined;
}

export function headline(lines: readonly LineReport[]): string {
  const families = concernsOf(lines).map(({ family }) => family);
  const sum = (of: (family: FamilyStanding) => number) => families.reduce((total, family) => total + of(family), 0);
  const [regressions, risen, troubled] = [sum(regressionsOf), families.filter(hasRisen), lines.filter(troubleOf)];
  const others = sum((family) => Math.max(0, family.news - regressionsOf(family)));
  const parts = [
    regressions > 0 && plural(regressions, 'regression'),
    risen.length > 0 && `${plural(risen.length, 'family', 'families')} failing more often`,
    troubled.length > 0 && `${plural(troubled.length, 'run')} that fell short`,
    others > 0 && `${plural(others, regressions > 0 ? 'other failure' : 'failure')} not accepted`,
  ].filter((part) => part !== false);
  if (parts.length > 0) return listed(parts);
  return lines.some(({ run }) => run) ? 'Nothing needs attention' : 'Overview';
}

function Findings({ run, kernel: { kernel, previousRunId, previousKernel }, family: standing }: Concern) {
  const { family, regressions, regressedFrom, regressedFromKernel, news } = standing;
  const compare = (base: number | null, baseKernel: string | null) =>
    address('/compare', { base, baseKernel, head: run.id, headKernel: kernel, change: 'regression', family });
  const [older, others] = [regressionsOf(standing) - regressions, news - regressionsOf(standing)];
  const rate = (failures: number | null, judged: number | null) => percent((failures ?? 0) / (judged ?? 1));
  return (
    <span class="row findings">
      {regressions > 0 && (
        <a class="bad" href={compare(previousRunId, previousKernel)}>
          <strong>{plural(regressions, 'regression')}</strong> since run {previousRunId}
        </a>
      )}
      {older > 0 && (
        <a class="bad" href={compare(regressedFrom, regressedFromKernel)}>
          <strong>{plural(older, 'regression')}</strong> still open since run {regressedFrom}
        </a>
      )}
      {hasRisen(standing) && (
        <span class="bad">
          rose from {rate(standing.failuresBefore, standing.judgedBefore)} to {rate(standing.failures, standing.judged)}{' '}
          failing
        </span>
      )}
      {others > 0 && <span>{plural(others, regressionsOf(standing) ? 'other failure' : 'failure')} not accepted</span>}
    </span>
  );
}

export function Attention({ lines }: { lines: readonly LineReport[] }) {
  const [concerns, troubled] = [concernsOf(lines), lines.filter(troubleOf)];
  const [all, setAll] = useState(false);
  if (concerns.length + troubled.length === 0) return null;
  const more = all ? 0 : concerns.length - MOST_SHOWN;
  return (
    <Card
      title="Needs attention"
      about="By kernel and family, until it is fixed or accepted."
      actions={more > 0 && <button onClick={() => setAll(true)}>Show {count(more)} more</button>}
    >
      <div class="stack">
        {troubled.map((line) => (
          <p class="notice" role="alert">
            <strong>{lineName(line)}:</strong> {troubleOf(line)}
          </p>
        ))}
        {concerns.length > 0 && (
          <Table
            wide
            rows={all ? concerns : concerns.slice(0, MOST_SHOWN)}
            columns={[
              { title: 'Kernel', cell: ({ kernel }) => <Kernel name={kernel.kernel} /> },
              { title: 'Family', style: 'nowrap', cell: ({ family }) => family.family },
              { title: 'What', style: 'prose', cell: (concern) => <Findings {...concern} /> },
              {
                title: 'Failing',
                style: 'number',
                cell: ({ run, kernel: { kernel }, family: { family, failures, judged } }) => (
                  <a href={address('/failures', { run: run.id, kernel, family })}>
                    {count(failures)} of {count(judged)}
                  </a>
                ),
              },
              {
                title: 'In',
                style: 'number',
                cell: ({ line, run }) => (
                  <a class="label" href={runAddress(run.id)}>
                    <span>{lineName(line)}</span>
                  </a>
                ),
              },
            ]}
          />
        )}
      </div>
    </Card>
  );
}
