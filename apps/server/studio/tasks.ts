import { isKind, stringifyCase, type Answer, type Case } from '../../../corpus/format/index.js';
import { meshOfAnswer } from '../../../corpus/judge/index.js';
import { minimizeCase } from '../../../jobs/analysis/minimize.js';
import { writeRepro } from '../../../jobs/analysis/repro/index.js';
import { shapesOfType } from '../../../jobs/inputs/file-shapes.js';
import { readMeshesWith } from '../../../jobs/inputs/meshes.js';
import { readUploadedCases } from '../../../jobs/inputs/uploads.js';
import { resolveKernel, type Kernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner } from '../../../jobs/kernels/runner.js';
import { drawAnswer, drawOperands, drawOtherKind } from '../drawing/index.js';
import type { Drawing, Outcome } from '../schemas/cases.js';

const runner = new CaseRunner();

/** The native kernel's mesh; or Open CASCADE's, of a STEP part that native cannot read or triangulate. */
async function meshOf(subject: Case): Promise<Answer> {
  const answer = await runner.evaluate(subject, await resolveKernel('native'));
  if (answer.mesh || shapesOfType(subject, 'step').length === 0) return answer;
  const other = await runner.evaluate(subject, await resolveKernel('occt-unmerged'));
  return other.mesh ? other : answer;
}

/** An answer that is a B-rep is drawn as the judge reads it: unmended, and with its faults showing. */
function draw(subject: Case, answer: Answer, outcome?: Outcome): Drawing {
  if (answer.mesh || !answer.step) return drawAnswer(subject, answer, outcome);
  const drawing = drawAnswer(subject, { ...answer, mesh: meshOfAnswer(answer) }, outcome);
  return { ...drawing, note: drawing.note ?? 'The kernel gave a B-rep; these triangles are the farm’s.' };
}

/** Cases cross between threads as text, since a deep one would overflow a structured clone. */
const read = (text: string) => JSON.parse(text) as Case;

const finite = (value: number | undefined) => (Number.isFinite(value) ? (value as number) : null);

export const tasks = {
  async warmUp(): Promise<void> {
    await meshOf({ name: 'warm-up', model: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] } });
  },

  drawInputs(text: string, node: number): Drawing | Promise<Drawing> {
    const subject = read(text);
    if (isKind(subject, 'octree'))
      return drawOperands({ name: subject.name, model: subject.octree.solid }, node, meshOf);
    return isKind(subject, 'solid') ? drawOperands(subject, node, meshOf) : drawOtherKind(subject);
  },

  drawStored: (text: string, answer: Answer, outcome: Outcome): Drawing => draw(read(text), answer, outcome),

  /** For a result that passed: there is nothing to mark, and so nothing to judge. */
  async drawAgain(text: string, kernel: Kernel): Promise<Drawing> {
    const subject = read(text);
    return draw(subject, await runner.evaluate(subject, kernel));
  },

  async examine(text: string, kernel: Kernel): Promise<{ outcome: Outcome; drawing: Drawing }> {
    const subject = read(text);
    const [{ answer, ruling }] = await runner.examine(subject, [kernel], { identities: 'always' });
    const outcome: Outcome = {
      verdict: ruling.verdict,
      stage: ruling.stage ?? null,
      reason: ruling.reason ?? null,
      deviation: finite(ruling.deviation),
      tolerance: finite(ruling.tolerance),
      size: finite(ruling.size),
      witness: ruling.witness?.every(Number.isFinite) ? [...ruling.witness] : null,
      measures: Object.fromEntries(Object.entries(ruling.measures ?? {}).map(([name, value]) => [name, finite(value)])),
      ms: finite(answer.ms),
    };
    return { outcome, drawing: draw(subject, answer, outcome) };
  },

  writeScript: async (text: string, kernel: Kernel): Promise<string> => (await writeRepro(read(text), kernel)).script,

  async readUpload(bytes: Uint8Array, name: string): Promise<{ texts: string[]; notes: string[] }> {
    const notes: string[] = [];
    readMeshesWith({ onMend: (note) => notes.push(note) });
    return { texts: (await readUploadedCases(bytes, name)).map((subject) => stringifyCase(subject)), notes };
  },

  async minimize(text: string, kernel: Kernel, seconds: number) {
    const { before, after, attempts, caveat, ...smaller } = await minimizeCase(read(text), kernel, { seconds });
    return { text: stringifyCase(smaller.case), bytesBefore: before.bytes, bytes: after.bytes, attempts, caveat };
  },
};

export type Tasks = typeof tasks;
