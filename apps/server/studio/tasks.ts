import { isKind, stringifyCase, type Answer, type Case } from '../../../corpus/format/index.js';
import { minimizeCase } from '../../../jobs/analysis/minimize.js';
import { writeRepro } from '../../../jobs/analysis/repro/index.js';
import { resolveKernel, type Kernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner } from '../../../jobs/kernels/runner.js';
import { drawAnswer, drawOperands, drawOtherKind } from '../drawing/index.js';
import type { Drawing, Outcome } from '../schemas/cases.js';

const runner = new CaseRunner();
const evaluateNatively = async (subject: Case) => runner.evaluate(subject, await resolveKernel('native'));

/** Cases cross between threads as text, since a deep one would overflow a structured clone. */
const read = (text: string) => JSON.parse(text) as Case;

const finite = (value: number | undefined) => (Number.isFinite(value) ? (value as number) : null);

export const tasks = {
  async warmUp(): Promise<void> {
    await evaluateNatively({ name: 'warm-up', model: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] } });
  },

  drawInputs(text: string, node: number): Drawing | Promise<Drawing> {
    const subject = read(text);
    if (isKind(subject, 'octree'))
      return drawOperands({ name: subject.name, model: subject.octree.solid }, node, evaluateNatively);
    return isKind(subject, 'solid') ? drawOperands(subject, node, evaluateNatively) : drawOtherKind(subject);
  },

  drawStored: (text: string, answer: Answer, outcome: Outcome): Drawing => drawAnswer(read(text), answer, outcome),

  /** For a result that passed: there is nothing to mark, and so nothing to judge. */
  async drawAgain(text: string, kernel: Kernel): Promise<Drawing> {
    const subject = read(text);
    return drawAnswer(subject, await runner.evaluate(subject, kernel));
  },

  async examine(text: string, kernel: Kernel): Promise<{ outcome: Outcome; drawing: Drawing }> {
    const subject = read(text);
    const [{ answer, ruling }] = await runner.examine(subject, [kernel], { identities: 'always' });
    const outcome: Outcome = {
      verdict: ruling.verdict,
      reason: ruling.reason ?? null,
      deviation: finite(ruling.deviation),
      tolerance: finite(ruling.tolerance),
      size: finite(ruling.size),
      witness: ruling.witness?.every(Number.isFinite) ? [...ruling.witness] : null,
      measures: Object.fromEntries(Object.entries(ruling.measures ?? {}).map(([name, value]) => [name, finite(value)])),
      ms: finite(answer.ms),
    };
    return { outcome, drawing: drawAnswer(subject, answer, outcome) };
  },

  writeScript: async (text: string, kernel: Kernel): Promise<string> => (await writeRepro(read(text), kernel)).script,

  async minimize(text: string, kernel: Kernel, seconds: number) {
    const { before, after, attempts, caveat, ...smaller } = await minimizeCase(read(text), kernel, { seconds });
    return { text: stringifyCase(smaller.case), bytesBefore: before.bytes, bytes: after.bytes, attempts, caveat };
  },
};

export type Tasks = typeof tasks;
