import type { Parameters } from '../../../corpus/families/index.js';
import { caseId, isFailure, separateParts, type Case, type Ruling } from '../../../corpus/format/index.js';
import { versionOf } from '../../kernels/resolve.js';
import type { Examination } from '../../kernels/runner.js';
import { keptLog } from '../../kernels/sandbox/log.js';
import { encodeAnswer } from '../../store/answer-codec.js';
import type { Batch, BatchOutcome, ResultRow } from '../../store/batches.js';
import { storableJson } from '../../store/json.js';

export interface ExaminedCase {
  case: Case;
  parameters: Parameters;
  examinations: Examination[];
}

/** A case on which the farm failed; `case` is missing when it could not even be made. */
export interface FaultedCase {
  case?: Case;
  fault: string;
}

const REASON_LIMIT = 2000;

/** Failures of one kernel with the same signature probably have the same cause. */
export function signatureOf({ check, verdict, stage, stack }: Ruling, parameters: Parameters, family: string): string {
  const prefix = stage && stage !== 'boolean' ? `${stage}:` : '';
  return `${prefix}${check ?? verdict}/${stack?.join('/') ?? parameters.contact ?? family}`;
}

/** Turns a batch's cases, taken in order, into the rows that are stored. */
export class BatchRows {
  done = 0;
  /** Roughly how much is held. */
  bytes = 0;
  private readonly results: ResultRow[] = [];
  private readonly cases: { id: string; body: string }[] = [];
  private readonly answers: { ordinal: number; kernel: string; data: string }[] = [];
  private readonly faults: { ordinal: number; case_id?: string; message: string }[] = [];

  constructor(private readonly batch: Batch) {}

  add(entry: ExaminedCase | FaultedCase): void {
    if ('fault' in entry) this.addFault(entry);
    else this.addResults(entry);
    this.done++;
  }

  outcome(ms: number): BatchOutcome {
    const [results, cases, answers, faults] = [this.results, this.cases, this.answers, this.faults].map(storableJson);
    return { done: this.done, ms, results, cases, answers, faults };
  }

  private keepCase(id: string, subject: Case): number {
    // Only a listed case can hold a part, and that was stored with the run.
    const { body } = separateParts(subject);
    this.cases.push({ id, body });
    this.bytes += body.length;
    return body.length;
  }

  private addFault({ case: subject, fault }: FaultedCase): void {
    const id = subject && caseId(subject);
    if (subject && id) this.keepCase(id, subject);
    this.faults.push({ ordinal: this.batch.ordinal + this.done, case_id: id, message: fault.slice(0, REASON_LIMIT) });
  }

  private addResults({ case: subject, parameters, examinations }: ExaminedCase): void {
    const { family, seed, first } = this.batch;
    const [id, ordinal] = [caseId(subject), this.batch.ordinal + this.done];
    let caseBytes: number | undefined;
    for (const { kernel, answer, ruling } of examinations) {
      const failed = isFailure(ruling.verdict);
      if (failed) {
        caseBytes ??= this.keepCase(id, subject);
        const data = encodeAnswer({ ...answer, log: undefined }).toString('base64');
        this.answers.push({ ordinal, kernel: kernel.name, data });
        this.bytes += data.length;
      }
      const log = keptLog(answer, failed);
      this.bytes += log?.length ?? 0;
      this.results.push({
        ordinal,
        kernel: kernel.name,
        kernel_version: versionOf(kernel, answer),
        case_id: id,
        name: subject.name,
        family,
        seed,
        case_index: seed === null ? undefined : first + this.done,
        parameters,
        case_tolerance: subject.tolerance,
        case_bytes: failed ? caseBytes : undefined,
        status: answer.status,
        verdict: ruling.verdict,
        check_name: ruling.check,
        reason: ruling.reason?.slice(0, REASON_LIMIT),
        stage: ruling.stage,
        signature: failed ? signatureOf(ruling, parameters, family) : undefined,
        deviation: ruling.deviation,
        tolerance: ruling.tolerance ?? answer.tolerance,
        size: ruling.size,
        witness: ruling.witness?.every(Number.isFinite) ? ruling.witness : undefined,
        measures: ruling.measures ?? answer.measures ?? {},
        valid: answer.valid,
        ms: answer.ms,
        log,
        signal: answer.signal,
      });
    }
  }
}
