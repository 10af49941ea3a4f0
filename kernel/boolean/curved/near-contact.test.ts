import { describe, expect, it } from 'vitest';
import * as kernel from '../../index.js';
import { box, cylinder, difference, intersection, measure, revolve, sphere, torus, union } from '../../index.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { withFittedTolerances } from '../../topology/tolerances.js';
import { memoised } from '../../math/collections.js';
import { anywhere, expectClose, expectSolid, rod, X, Y, Z } from './testing/solids.js';

const { PI } = Math;

describe('parts that are slightly out of place', () => {
  it.each([1e-7, 1e-5, 1e-4, 1e-3, 1e-2])('join a pipe that is pushed %d into an elbow', (depth) => {
    const elbow = revolve(
      [
        [
          [1, 0, 1],
          [3, 0, 1],
        ],
      ],
      { degrees: 90 },
    );
    const pipe = cylinder({ radius: 1, height: 1 }).rotate(X, 90).translate([2, depth, 0]);
    const volume = PI * PI + PI * (1 - depth);
    for (const move of [(solid) => solid, anywhere])
      expectSolid(union(move(elbow), move(pipe)), { volume, solids: 1, within: 1e-6 });
  });

  it.each([2.2e-8, 3e-8, 6e-8])('leave a skin of a torus that is lifted %d off its copy', (lift) => {
    const ring = torus({ major: 1.5, minor: 0.25 });
    const skin = difference(ring.rotate(Z, 180).translate([0, 0, lift]).rotate(Y, 270), ring.rotate(Y, 270));
    expect(measure(skin).volume / (lift * 4 * PI * 1.5 * 0.25)).toBeCloseTo(1, 2);
  });

  it.each([1.6e-6, 2.4e-6, 3.2e-6])('keep every curve in which a torus meets its copy tilted %d degrees', (tilt) => {
    const ring = torus({ major: 1.5, minor: 0.25 });
    for (const spin of [216.348, 305.631])
      expect(kernel.facesOf(union(anywhere(ring), anywhere(ring.rotate(Z, spin).rotate(X, tilt))))).toHaveLength(4);
  });

  it('join two capsules whose balls and rods miss each other', () => {
    const capsule = (miss) =>
      union(
        cylinder({ radius: 0.5, height: 2 }),
        sphere({ radius: 0.5 }).translate([miss, 0, 0]),
        sphere({ radius: 0.5 }).translate([0, 0, 2]),
      );
    const corner = (miss) => union(capsule(miss), capsule(-miss).rotate(Y, 90).translate([0, miss, 0]));
    for (const miss of [1e-7, 1e-6, 1e-5])
      expectSolid(corner(miss), { volume: measure(corner(0)).volume, solids: 1, within: 10 * miss });
  });

  it('cut through the tip of a sliver that is narrower than the tolerance', () => {
    const ball = sphere({ radius: 0.5 }).translate([1e-6, 0, 0]);
    const capped = union(cylinder({ radius: 0.5, height: 1.5 }), ball);
    expectSolid(intersection(capped, box([0, -1, -1], [1, 1, 2])), { volume: (3 / 16 + 1 / 24) * PI, within: 1e-5 });
  });

  it('find where two tori that nearly coincide are tangent', () => {
    const ring = torus({ major: 1.5, minor: 0.5 });
    for (const degrees of [0, 19.269, 71]) {
      const both = union(ring, ring.rotate(Z, degrees).translate([-2.52e-4, 0, 0]));
      // To first order the union gains the shift times the area that faces it.
      expectSolid(both, { volume: 0.75 * PI * PI + 6 * 2.52e-4, within: 1e-7 });
    }
  });

  it('are reported where they were taken as one', () => {
    const { report } = union(rod(1, 2), rod(1, 2).translate([0, 0, 2 + 1e-9]));
    const faces = report!.merged.filter(({ kind }) => kind === 'faces');
    expect(faces).toHaveLength(1);
    expect(faces[0].at[2]).toBeCloseTo(1, 6);
    expectClose(faces[0].distance, 1e-9, 1e-3);
    expect(union(rod(1, 2), rod(1, 2).translate([0, 0, 2])).report!.merged).toEqual([]);
  });
});

/** The same faces, with the edges that a test picks moved off them, as a file's are. */
function loosened(solid, shift, picks = () => true) {
  const map = kernel.Transform.translation(shift);
  const vertexOf = memoised((old) => new Vertex(old.point));
  const edgeOf = memoised((old) => {
    const curve = picks(old) ? old.curve.transform(map) : old.curve;
    return new Edge(curve, old.t0, old.t1, vertexOf(old.start), vertexOf(old.end));
  });
  const faces = solid.body.faces.map(
    ({ surface, sense, loops }) =>
      new Face(
        surface,
        sense,
        loops.map((loop) => loop.map((coedge) => ({ ...coedge, edge: edgeOf(coedge.edge) }))),
      ),
  );
  return new kernel.Solid(new CurvedBody(withFittedTolerances(faces)));
}

describe('operands with loose edges', () => {
  const slot = kernel.extrude(
    [
      [
        [0, -1],
        [4, -1, 1],
        [4, 1],
        [0, 1, 1],
      ],
    ],
    2,
  );
  const volume = 2 * (8 + PI);

  it.each([1e-6, 1e-4, 3e-3])('are halved, slid and joined again, with edges %d off', (gap) => {
    const part = loosened(slot, [0.3 * gap, -0.8 * gap, 0.5 * gap]);
    const half = box([2, -2, -1], [6, 2, 3]);
    const within = 2 * gap;
    expectSolid(difference(part, half), { volume: volume / 2, faces: 6, within });
    expectSolid(union(difference(part, half), intersection(part, half)), { volume, faces: 6, edges: 12, within });
    expectSolid(difference(part, part.translate([1, 0, 0])), { volume: 4, within: 4 * within });
    expectSolid(difference(part, part.translate([0, 0, 0.5])), { volume: volume / 4, faces: 6, within: 4 * within });
    expect(difference(part, rod(0.4, 9).rotate(Y, 50).translate([4, 0.5, 1])).report!.ambiguities).toEqual([]);
  });

  it('keep fine detail away from the loose edge, whose tolerance alone is large', () => {
    const part = loosened(slot, [0, 0, 0.01], (edge) => edge.at(0.5)[0] < -0.5 && edge.at(0.5)[2] > 1);
    const scratched = difference(part, box([3, -2, 2 - 1e-5], [3.5, 2, 3]));
    expectClose(measure(part).volume - measure(scratched).volume, 1e-5, 1e-5);
    const loose = kernel.edgesOf(scratched).filter(({ tolerance }) => tolerance > 1e-9);
    expect(loose).toHaveLength(1);
    expect(kernel.toleranceOf(scratched)).toBeGreaterThanOrEqual(0.01);
  });
});
