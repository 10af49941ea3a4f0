import type { Answer } from '../../corpus/format/index.js';

/** An unjudged answer with the measures that the kernel left out taken from its mesh or its B-rep. */
export async function withMeshMeasures(answer: Answer): Promise<Answer> {
  const { mesh, step, measures = {} } = answer;
  if (!(mesh ?? step) || answer.payload !== undefined || ['volume', 'area', 'solids'].every((key) => key in measures))
    return answer;
  const { measuresOf } = await import('../../corpus/judge/index.js');
  return { ...answer, measures: measuresOf(answer) };
}
