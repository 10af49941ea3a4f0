import { z } from 'zod';
import { sanitizerWarning } from '../../kernels/sandbox/log.js';
import { crashReport } from '../../kernels/sandbox/stack.js';
import type { Database } from '../database.js';

export const logReport = z.object({
  kernel: z.string(),
  signal: z.string().nullable(),
  headline: z.string().nullable().describe('The line in which a crash or a sanitizer says what happened'),
  stack: z.array(z.string()).describe('Its top frames, innermost first'),
  survived: z.boolean().describe('Whether the kernel went on to answer'),
  log: z.string().describe('The kernel’s standard error, capped'),
});
export type LogReport = z.infer<typeof logReport>;

/** What each kernel of a run wrote on a case, where that was kept. */
export async function reportLogs(database: Database, caseId: string, run: number): Promise<LogReport[]> {
  const rows = await database.query<{ kernel: string; signal: string | null; status: string; log: string }>(
    `SELECT DISTINCT ON (kernel) kernel, signal, status, log FROM results
     WHERE case_id = $1 AND run_id = $2 AND log IS NOT NULL ORDER BY kernel, ordinal`,
    [caseId, run],
  );
  return rows.map(({ status, ...row }) => {
    const report = crashReport(row.log);
    const headline = report?.headline ?? sanitizerWarning(row.log) ?? null;
    return { ...row, headline, stack: report?.frames ?? [], survived: status !== 'crash' && status !== 'timeout' };
  });
}
