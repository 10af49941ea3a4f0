import { generateCase, withTolerance, type GeneratedCase } from '../../../corpus/families/index.js';
import { parseCase, type Case } from '../../../corpus/format/index.js';
import { describeError, FarmError } from '../../errors.js';
import { namesFile } from '../../inputs/file-shapes.js';
import type { Kernel } from '../../kernels/resolve.js';
import { pipelined, type CaseRunner } from '../../kernels/runner.js';
import type { Limits } from '../../kernels/sandbox/limits.js';
import type { Batch, BatchOutcome, StoredInput } from '../../store/batches.js';
import { joinParts, type Parts } from '../../store/parts.js';
import { BatchRows, type ExaminedCase, type FaultedCase } from './rows.js';

export interface Assignment {
  batch: Batch;
  /** For a batch of listed cases. */
  inputs: StoredInput[];
  parts: Parts;
  kernels: Kernel[];
  limits: Limits;
  /** After this long, the cases that are not done are handed back, so that other workers can share them. */
  budgetMs: number;
}

const HELD_LIMIT_BYTES = 16 << 20;

function caseAt({ batch, inputs, parts }: Assignment, offset: number): GeneratedCase {
  const { family, seed, first, tolerance } = batch;
  if (seed !== null) {
    const generated = generateCase(family, seed, first + offset);
    return tolerance === null ? generated : { ...generated, case: withTolerance(generated.case, tolerance) };
  }
  const subject = parseCase(joinParts(inputs[offset].body, parts));
  // A producer reads its own files. A path that arrives here would read this node's.
  if (namesFile(subject)) throw new Error('a queued case may not name a file');
  return { case: subject, parameters: inputs[offset].parameters };
}

async function examineCase(
  runner: CaseRunner,
  assignment: Assignment,
  offset: number,
): Promise<ExaminedCase | FaultedCase> {
  let subject: Case | undefined;
  try {
    const generated = caseAt(assignment, offset);
    subject = generated.case;
    return { ...generated, examinations: await runner.examine(subject, assignment.kernels) };
  } catch (error) {
    // This node cannot run a kernel: that is no fault of the case.
    if (error instanceof FarmError) throw error;
    return {
      case: subject,
      fault: `${subject ? 'the judge failed' : 'the case could not be made'}: ${describeError(error)}`,
    };
  }
}

/** Runs and judges a batch's cases in order: at least one, and the rest while the budget lasts and `hurried` is false. */
export async function examineBatch(
  runner: CaseRunner,
  assignment: Assignment,
  hurried: () => boolean,
): Promise<BatchOutcome> {
  const { batch, budgetMs } = assignment;
  const rows = new BatchRows(batch);
  const start = performance.now();
  const overdue = (factor: number) => hurried() || performance.now() - start > factor * budgetMs;
  let [begun, ended] = [0, 0];
  function* offsets(): Generator<number> {
    while (begun < batch.count && (begun === 0 || (!overdue(1) && rows.bytes < HELD_LIMIT_BYTES))) yield begun++;
  }
  const examine = (offset: number) => examineCase(runner, assignment, offset).finally(() => ended++);
  for await (const entry of pipelined(offsets(), examine)) {
    rows.add(entry);
    // Cases that are under way get as long again. Those that are ready are never thrown away for lack of time.
    if (overdue(2) && ended === rows.done) break;
  }
  // The kernels must not go on with cases that have been handed back.
  if (ended < begun) runner.close();
  return rows.outcome(performance.now() - start);
}
