import type { CoverCase, CoverPayload } from '../../../../corpus/format/geometry/cover-case.js';
import type { Answer } from '../../../../corpus/format/index.js';
import { certifyModel, checkCover, coverBoundary, polyhedron, type Cover } from '../../../../kernel/index.js';
import { answerOf } from './answer.js';

export function evaluateCover({ cover: job }: CoverCase): Answer {
  return answerOf((stopwatch) => {
    const { boxes, failure, topology } = stopwatch.time(() => coverFor(job));
    const payload: CoverPayload = { boxes, failure, topology };
    return { payload, measures: { boxes: boxes.length, ...topology } };
  });
}

function coverFor({ vertices, triangles, size = 0, gap, boxes }: CoverCase['cover']): Cover {
  if (gap !== undefined) return certifyModel({ vertices, triangles }, { gap, size });
  const solid = polyhedron(vertices, triangles);
  return boxes ? { boxes: [], failure: checkCover(solid, boxes) } : coverBoundary(solid, { size });
}
