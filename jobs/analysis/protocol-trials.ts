import type { Case, Shape, TransformStep } from '../../corpus/format/index.js';
import { easiestCase } from '../kernels/sandbox/roll-call.js';

/** A case so easy that a fault on it is the adapter's, and the rule that the adapter has likeliest missed. */
export interface Trial {
  subject: Case;
  rule: string;
}

const box: Shape = { type: 'box', min: [1, 2, 3], max: [2, 4, 6] };
const moved = (...transform: TransformStep[]): Shape => ({ ...box, transform });
const overlapping = [box, moved({ translate: [0.5, 0.5, 0.5] }), moved({ translate: [0.25, 1, -1] })];
const trial = (name: string, model: Shape, rule: string): Trial => ({ subject: { name, model }, rule });

// prettier-ignore
export const trials: readonly Trial[] = [
  { subject: easiestCase, rule: 'vertices are counted from 0, and triangles run counter-clockwise seen from outside' },
  trial('a box', box, 'it runs from "min" to "max"'),
  trial('a translation', moved({ translate: [1, -2, 0.5] }), 'a matrix is three rows, each ending in its shift'),
  trial('a turn', moved({ rotate: { axis: [0, 0, 1], degrees: 30 } }, { translate: [1, 0, 0] }),
    'turns are right-handed, steps apply first to last, and a matrix is three rows'),
  trial('a mirror', moved({ mirror: { normal: [1, 0, 0] } }), 'a mirror turns triangles over, so they must be turned back'),
  trial('a stretch', moved({ scale: [1, 2, 3] }), 'a kernel that cannot stretch says "stretch": false, or answers unsupported'),
  trial('a union', { type: 'union', of: overlapping.slice(0, 2) }, 'the result is one mesh, with no faces inside it'),
  trial('an intersection', { type: 'intersection', of: overlapping }, 'it is what all of the operands share, however many'),
  trial('a difference', { type: 'difference', of: overlapping }, 'it is the first operand less all of the others'),
  trial('an empty result', { type: 'intersection', of: [box, moved({ translate: [5, 0, 0] })] }, 'it is "ok" with no triangles'),
  {
    subject: {
      name: 'a shape used twice',
      model: { type: 'union', of: [{ type: 'ref', name: 'a', transform: [{ translate: [5, 0, 0] }] }, { type: 'ref', name: 'a' }] },
      shapes: { a: box },
    },
    rule: 'a transform or a Boolean must not change its operand, which may be used again',
  },
  trial('a polyhedron', { type: 'polyhedron', vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], faces: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]] },
    'faces run counter-clockwise seen from outside'),
  trial('a faceted cylinder', { type: 'cylinder', radius: 1, height: 2, segments: 5 }, 'with "segments" it is a prism with a corner on +x'),
  trial('a cylinder', { type: 'cylinder', radius: 1, height: 2 }, 'it stands on z = 0'),
  trial('a cone', { type: 'cone', radius1: 2, radius2: 1, height: 2 }, '"radius1" is at z = 0'),
  trial('a sphere', { type: 'sphere', radius: 2 }, 'it is centred on the origin'),
  trial('a torus', { type: 'torus', major: 2, minor: 0.5 }, 'it lies round the z axis'),
  trial('an extrusion', { type: 'extrude', profile: [[[0, 0], [0, 3], [4, 3], [4, 0]], [[1, 1], [2, 1], [1, 2]]], height: 1 },
    'the first ring is the outer one, and the others are holes'),
  trial('a revolution', { type: 'revolve', profile: [[[1, 0], [2, 0], [1, 1]]], degrees: 90 }, 'it turns from +x towards +y'),
  {
    subject: { name: 'a surface case', intersect: [{ type: 'sphere', radius: 1 }, { type: 'plane', point: [0, 0, 0.3], normal: [0.1, 0.2, 1] }] },
    rule: 'a case that the kernel has no use for is answered "unsupported"',
  },
];
