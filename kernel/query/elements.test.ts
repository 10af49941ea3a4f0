import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import { box, brepOf, cone, cylinder, difference, edgesOf, facesOf, measure, sphere, torus, union } from '../index.js';
import { cross, distance, dot, normalize, sub } from '../math/vec3.js';

const block = box([0, 0, 0], [4, 4, 2]);
const drilled = difference(block, cylinder({ radius: 1, height: 2 }).translate([2, 2, 0]));
const ring = torus({ major: 3, minor: 1 });
const ball = sphere({ radius: 1 });
const rod = cylinder({ radius: 1, height: 4 });
const crossBore = cylinder({ radius: 0.5, height: 4 }).rotate([0, 1, 0], 90).translate([-2, 0.2, 2]);
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** With the genus of each shell, and the number of pieces. */
const SOLIDS = [
  ['a block', block, [0], 1],
  ['a drilled block', drilled, [1], 1],
  ['a sphere', ball, [0], 1],
  ['a torus', ring, [1], 1],
  ['a cylinder', rod, [0], 1],
  ['a cone', cone({ radius1: 1, radius2: 0, height: 2 }), [0], 1],
  ['an ellipsoid', ball.scale([1, 2, 3]), [0], 1],
  ['a dented torus', difference(ring, ball.translate([3, 0, 1.5])), [1], 1],
  ['the dent', kernel.intersection(ring, ball.translate([3, 0, 1.5])), [0], 1],
  ['a drilled torus', difference(ring, cylinder({ radius: 0.3, height: 4 }).translate([3, 0, -2])), [2], 1],
  ['a cut torus', difference(ring, box([0, -0.5, -2], [5, 0.5, 2])), [0], 1],
  ['half a torus', difference(ring, box([-5, -5, 0], [5, 5, 2])), [1], 1],
  ['a cross-drilled rod', difference(rod, crossBore).mirror([1, 1, 0]), [1], 1],
  ['a ball in a hollow ball', union(difference(ball.scale(3), ball.scale(2)), ball), [0, 0, 0], 2],
  ['two rods that touch', union(rod, rod.translate([2, 0, 0])), [0, 0], 2],
] as const;

describe.each(SOLIDS)('the topology of %s', (_, solid, genera, pieces) => {
  it('has its counts, its genus and its area', () => {
    const brep = brepOf(solid);
    const counts = [facesOf, edgesOf, kernel.verticesOf].map((list) => list(solid).length);
    expect(kernel.countElements(solid)).toEqual({
      faces: counts[0],
      edges: counts[1],
      vertices: counts[2],
      solids: pieces,
    });
    expect([brep.shells().map(({ genus }) => genus), brep.solids().length]).toEqual([genera, pieces]);
    expect(sum(facesOf(solid).map(({ area }) => area))).toBeCloseTo(measure(solid).area, 9);
  });

  it('gives the solid back', () => {
    const again = kernel.solidOf(brepOf(solid));
    expect(kernel.countElements(again)).toEqual(kernel.countElements(solid));
    expect(measure(again).volume).toBeCloseTo(measure(solid).volume, 9);
  });

  it('has pcurves and trimmed curves that follow its edges', () => {
    for (const edge of edgesOf(solid)) {
      const trimmed = edge.trimmedCurve();
      expect(kernel.arcLength(trimmed)).toBeCloseTo(edge.length, 9);
      for (const h of edge.halfEdges) {
        expect(h.origin).toBe(h.sense ? edge.start : edge.end);
        let last = h.pcurve.point(edge.range[0]);
        for (let share = 0; share <= 1; share += 1 / 16) {
          const uv = h.pcurve.point(edge.parameterAt(share));
          expect(distance(h.face.surface.point(...uv), trimmed.point(edge.parameterAt(share)))).toBeLessThan(1e-9);
          expect(Math.hypot(uv[0] - last[0], uv[1] - last[1])).toBeLessThan(2);
          last = uv;
        }
      }
    }
  });

  it('tells the face and the normals of each triangle', () => {
    const mesh = kernel.triangulate(solid, { chord: 0.05 });
    const at = (list, index) => [...list.subarray(3 * index, 3 * index + 3)];
    const faces = facesOf(solid);
    let [furthest, leastFacing] = [0, 1];
    mesh.faces.forEach((face, triangle) => {
      const [a, b, c] = at(mesh.triangles, triangle).map((vertex) => at(mesh.positions, vertex));
      const flat = normalize(cross(sub(b, a), sub(c, a)));
      [a, b, c].forEach((corner, k) => {
        furthest = Math.max(furthest, Math.abs(faces[face].surface.distance(corner)));
        leastFacing = Math.min(leastFacing, dot(flat, at(mesh.normals, 3 * triangle + k)));
      });
    });
    expect([new Set(mesh.faces).size, 3 * mesh.faces.length]).toEqual([faces.length, mesh.triangles.length]);
    expect(furthest).toBeLessThan(1e-9);
    expect(leastFacing).toBeGreaterThan(0.5);
  });
});

describe('the faces and edges of a drilled block', () => {
  const wall = facesOf(drilled).find(({ surface }) => surface.kind === 'cylinder')!;

  it('are 7 and 14, the same objects each time, and know their places', () => {
    expect([facesOf(drilled).length, edgesOf(drilled).length]).toEqual([7, 14]);
    expect(facesOf(drilled)[wall.id]).toBe(wall);
    for (const edge of wall.edges()) expect(edgesOf(drilled)[edge.id]).toBe(edge);
    expect(() => brepOf(drilled).semv(wall.edges()[0], wall.edges()[0].at(0.5))).toThrow('is not a part of this B-rep');
  });

  it('tell their geometry and their neighbours', () => {
    expect([wall.sense, wall.loops.length, wall.faces().length]).toEqual([false, 2, 2]);
    expect(wall.area).toBeCloseTo(4 * Math.PI, 12);
    for (const edge of wall.edges()) {
      expect([edge.curve.kind, edge.tolerance, edge.faces().length]).toEqual(['circle', 0, 2]);
      expect(edge.length).toBeCloseTo(2 * Math.PI, 12);
    }
    expect(wall.faces().map(({ outer, rings }) => [outer.halfEdges().length, rings.length])).toEqual([
      [4, 1],
      [4, 1],
    ]);
  });
});

it('a mesh has the true normals, and is copied without them', () => {
  const mesh = kernel.triangulate(ball);
  mesh.triangles.forEach((vertex, corner) => {
    const [normal, point] = [mesh.normals.subarray(3 * corner), mesh.positions.subarray(3 * vertex)];
    if (corner % 37 === 0) expect(distance(normal, point)).toBeLessThan(1e-14);
  });
  expect(Object.keys(structuredClone(mesh))).toEqual(['positions', 'triangles', 'chord']);
});
