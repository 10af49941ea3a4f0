import { drawCase } from '../../../corpus/drawing/index.js';
import {
  isCurvedModel,
  isKind,
  type Answer,
  type Case,
  type Mesh,
  type SolidCase,
} from '../../../corpus/format/index.js';
import { checkNumbers } from '../../../corpus/judge/solid/form.js';
import { UsageError } from '../../../jobs/errors.js';
import type { Drawing, Layer, Outcome } from '../schemas/cases.js';
import { marksOf } from './marks.js';
import { drawSurfaces } from './surfaces.js';
import { operandsOf, titleOf, treeOf, type Placed } from './tree.js';

const MOST_OPERANDS = 128;
const MOST_TRIANGLES = 500_000;

export const blank = (note?: string): Drawing => ({ layers: [], marks: [], diagrams: [], note });

const inThrees = (values: Float64Array | Uint32Array): number[][] =>
  Array.from({ length: values.length / 3 }, (_, index) => [...values.subarray(3 * index, 3 * index + 3)]);

const meshOf = ({ positions, triangles }: Mesh): Layer['mesh'] => ({
  vertices: inThrees(positions),
  triangles: inThrees(triangles),
});

/** Why an answer's mesh cannot be shown, if it cannot. */
function flawOf(mesh: Mesh): string | undefined {
  const fault = checkNumbers({ status: 'ok' }, mesh);
  if (fault) return `The mesh cannot be drawn: ${fault.reason}.`;
  return mesh.triangles.length > 3 * MOST_TRIANGLES
    ? `The mesh has more than ${MOST_TRIANGLES} triangles, too many to draw.`
    : undefined;
}

/** The operands of one node of the tree, each where it lies in the whole model; or a leaf itself. */
export async function drawOperands(
  subject: SolidCase,
  node: number,
  evaluate: (part: Case) => Promise<Answer>,
): Promise<Drawing> {
  const chosen = treeOf(subject).at(node)?.placed;
  if (!chosen) throw new UsageError(`the tree has no node ${node}`);
  const operands = operandsOf(subject, chosen);
  const notes =
    operands.length > MOST_OPERANDS ? [`These are the first ${MOST_OPERANDS} of ${operands.length} operands.`] : [];
  const drawOne = async (operand: Placed, index: number): Promise<Layer[]> => {
    const { name, shapes, tolerance } = subject;
    const part = {
      name,
      shapes,
      tolerance,
      model: { ...operand.shape, transform: [...operand.own, ...operand.inherited] },
    };
    const label = `${index < 26 ? String.fromCharCode(65 + index) : index + 1} · ${titleOf(operand)}`;
    const { mesh, meshError, status, reason = meshError } = await evaluate(part);
    const flaw = mesh ? flawOf(mesh) : `native cannot build it (${reason ?? status}).`;
    if (mesh && !flaw) return [{ label, role: 'input', curved: isCurvedModel(part), mesh: meshOf(mesh) }];
    notes.push(`${label}: ${flaw}`);
    return [];
  };
  const layers = await Promise.all((operands.length ? operands : [chosen]).slice(0, MOST_OPERANDS).map(drawOne));
  return { ...blank(notes.slice(0, 2).join(' ') || undefined), layers: layers.flat() };
}

/** A case of any kind but `solid`: what it starts from, and what an answer makes of that. */
export function drawOtherKind(subject: Case, answer?: Answer): Drawing {
  if (isKind(subject, 'surface')) return drawSurfaces(subject, answer);
  const { layers = [], plots = [], note } = drawCase(subject, answer) ?? {};
  return {
    layers: layers.map((layer) => ({ ...layer, curved: true })),
    marks: [],
    diagrams: plots.map(({ points, ...axes }) => ({ ...axes, lines: [points], dots: [] })),
    note,
  };
}

function emptiness({ measures: { solids, volume, area } = {} }: Answer): string {
  return solids || volume || area
    ? 'The mesh is empty, though the kernel’s own figures are not 0.'
    : 'The result is empty.';
}

/** What a kernel returned, with the faults marked that `outcome` found. */
export function drawAnswer(subject: Case, answer: Answer, outcome?: Outcome): Drawing {
  const { status, mesh, chordTolerance, step } = answer;
  if (status !== 'ok') return blank(status === 'unsupported' ? 'Not supported' : 'No answer');
  const flaw = mesh && flawOf(mesh);
  const marks = outcome ? marksOf(outcome, flaw ? undefined : mesh) : [];
  if (flaw) return { ...blank(flaw), marks };
  if (!isKind(subject, 'solid')) return { ...drawOtherKind(subject, answer), marks };
  if (!mesh) return { ...blank(answer.meshError ? 'The kernel made no mesh.' : 'No mesh was kept.'), marks };
  const layers: Layer[] = [
    { label: 'result', role: 'result', curved: Boolean(chordTolerance ?? step), mesh: meshOf(mesh) },
  ];
  return { ...blank(mesh.triangles.length ? undefined : emptiness(answer)), layers, marks };
}
