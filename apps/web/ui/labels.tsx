import { count, percent } from '../lib/format.js';
import { kernelStyle, VERDICT_COLOURS, VERDICTS } from '../lib/palette.js';
import { runAddress } from '../lib/router.js';
import type { GroupChange, RunReport, Verdict, VerdictCounts } from '../lib/types.js';

const SYMBOLS = {
  circle: 'M0-4a4 4 0 1 0 0 8a4 4 0 1 0 0-8',
  square: 'M-3.7-3.7h7.4v7.4h-7.4z',
  triangle: 'M0-4.6L4.8 4h-9.6z',
  diamond: 'M0-5L3.6 0L0 5L-3.6 0z',
  cross: 'M-1.5-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z',
  star: 'M0-5L1.2-1.6H4.8L1.9.6L3 4L0 2L-3 4L-1.9.6L-4.8-1.6H-1.2z',
  wye: 'M1.4.8v3.7h-2.8V.8L-4.6-1l1.4-2.5L0-1.6l3.2-1.9L4.6-1z',
};

export function Kernel({ name }: { name: string }) {
  const { colour, symbol } = kernelStyle(name);
  return (
    <span class="label" title={name}>
      <svg width="10" height="10" viewBox="-5 -5 10 10" aria-hidden>
        <path d={SYMBOLS[symbol]} fill={colour} />
      </svg>
      <span>{name}</span>
    </span>
  );
}

export const Swatch = ({ colour, children }: { colour: string; children: string }) => (
  <span class="label">
    <i class="swatch" style={{ background: colour }} />
    <span>{children}</span>
  </span>
);

export const VerdictLabel = ({ verdict }: { verdict: Verdict }) => (
  <Swatch colour={VERDICT_COLOURS[verdict]}>{verdict}</Swatch>
);

/** A verdict, with the stage that a failure is put down to. */
export const StagedVerdict = ({ verdict, stage }: { verdict: Verdict; stage?: string | null }) => (
  <span class="label">
    <VerdictLabel verdict={verdict} />
    {stage && <span class="muted small">in the {stage === 'boolean' ? 'Boolean' : stage}</span>}
  </span>
);

export const ChangeTag = ({ change }: Pick<GroupChange, 'change'>) => (
  <span class={change === 'fixed' ? 'tag good' : 'tag bad'}>{change}</span>
);

export const KernelLegend = ({ kernels }: { kernels: readonly string[] }) => (
  <span class="row legend">
    {kernels.map((name) => (
      <Kernel key={name} name={name} />
    ))}
  </span>
);

/** Names the verdicts that occur in `totals`. */
export const VerdictLegend = ({ totals }: { totals: readonly { verdicts: VerdictCounts }[] }) => (
  <span class="row legend">
    {VERDICTS.filter((verdict) => totals.some(({ verdicts }) => verdicts[verdict])).map((verdict) => (
      <VerdictLabel key={verdict} verdict={verdict} />
    ))}
  </span>
);

export function VerdictBar({ verdicts }: { verdicts: VerdictCounts }) {
  const present = VERDICTS.filter((verdict) => verdicts[verdict]);
  const words = present.map((verdict) => `${count(verdicts[verdict] ?? 0)} ${verdict}`).join(', ') || 'no results';
  return (
    <span class="verdicts" role="img" aria-label={words} title={words}>
      {present.map((verdict) => (
        <span key={verdict} style={{ flexGrow: verdicts[verdict], background: VERDICT_COLOURS[verdict] }} />
      ))}
    </span>
  );
}

export function FailureCount({
  totals,
}: {
  totals: { results: number; judged: number; failures: number; failureRate: number | null };
}) {
  if (totals.judged === 0) return <span class="muted">{totals.results ? 'unsupported' : 'no results'}</span>;
  if (totals.failures === 0) return <span class="muted">none failing</span>;
  return (
    <span class="nowrap">
      <strong class="bad">{count(totals.failures)}</strong>{' '}
      <span class="muted">failing · {percent(totals.failureRate)}</span>
    </span>
  );
}

export const runName = ({ id, label }: Pick<RunReport, 'id' | 'label'>): string =>
  `Run ${id}${label ? ` · ${label}` : ''}`;

export const RunLink = ({ run }: { run: Pick<RunReport, 'id' | 'label'> }) => (
  <a class="label" href={runAddress(run.id)}>
    <span>{runName(run)}</span>
  </a>
);
