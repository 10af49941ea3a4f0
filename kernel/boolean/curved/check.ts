import { inBox } from '../../geometry/boxes/box.js';
import { RefusalError } from '../../math/errors.js';
import { checkEdge, checkPiercing, checkSides, leastAccuracyOf } from '../../query/curved/validate.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge } from '../../topology/edge.js';
import { wedgesAt } from '../../topology/shells.js';
import { IntersectionGraph } from './graph.js';

/** The validity check, on all that the operation made. */
export function checkChanges({ bodies, edges, size }: IntersectionGraph, body: CurvedBody): void {
  const accuracy = leastAccuracyOf(body);
  const isNew = (edge: Edge): boolean => !edges[0].has(edge) && !edges[1].has(edge);
  for (const [edge, coedges] of body.coedges) {
    wedgesAt(edge, coedges);
    if (!isNew(edge)) continue;
    for (const { face } of coedges) checkEdge(edge, face, accuracy, size);
    checkPiercing(body, edge, accuracy, size);
  }
  for (const face of body.faces) {
    const changed = [...face.loops.keys()].filter((loop) => face.loops[loop].some(({ edge }) => isNew(edge)));
    if (changed.length === 0) continue;
    checkSides(body, face, changed);
    // A cone's face that has lost a loop runs on to its apex, and may still close up.
    const stray = face.poles().find((pole) => !bodies.some(({ box }) => inBox(box, pole, accuracy + face.looseness)));
    if (stray) throw new RefusalError('a face reaches beyond both operands', stray);
  }
}
