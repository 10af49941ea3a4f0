import { isKind, kindOf, type Answer } from '../../../corpus/format/index.js';
import type { SurfacePayload } from '../../../corpus/format/surface-answer.js';
import { marchSurfaces } from '../../../kernel/index.js';
import type { Evaluate } from '../adapter.js';
import { answerWith } from './surface.js';

function answerOf({ curves, tolerance }: ReturnType<typeof marchSurfaces>): Answer {
  const payload: SurfacePayload = { version: 1, curves: curves.map(({ points, uvA, uvB }) => ({ points, uvA, uvB })) };
  const length = curves.reduce((sum, curve) => sum + curve.length, 0);
  const loops = curves.filter(({ closed }) => closed).length;
  return {
    status: 'ok',
    tolerance,
    measures: { components: curves.length, loops, points: 0, nodes: 0, length },
    payload,
  };
}

export function load(): Evaluate {
  return (subject) => {
    if (!isKind(subject, 'surface')) return { status: 'unsupported', reason: `no ${kindOf(subject)} cases` };
    if (subject.intersect.every(({ type }) => type === 'plane'))
      return { status: 'unsupported', reason: 'no endless curves' };
    return answerWith(subject, (a, b) => marchSurfaces(a, b, { tolerance: subject.tolerance }), answerOf);
  };
}
