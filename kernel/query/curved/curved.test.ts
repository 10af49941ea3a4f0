import { describe, expect, it } from 'vitest';
import { anywhere, expectClose, isWatertight, rod, X } from '../../boolean/curved/testing/solids.js';
import { curvedBodyOf } from '../../build/curved/convert.js';
import {
  box,
  classifyPoints,
  cone,
  difference,
  inertia,
  measure,
  Solid,
  sphere,
  split,
  torus,
  triangulate,
  validate,
  type Vec3,
} from '../../index.js';
import { add, cross, dot, norm, scale, sub } from '../../math/vec3.js';
import { CurvedBody } from '../../topology/body.js';
import { Face } from '../../topology/face.js';

const { PI } = Math;

describe('tessellation', () => {
  const solids: [string, Solid][] = [
    ['a drilled torus', anywhere(difference(torus({ major: 2, minor: 0.8 }), rod(0.5, 9).rotate(X, 80)))],
    [
      'a cone with its apex',
      difference(cone({ radius1: 1, radius2: 0, height: 2 }), sphere({ radius: 0.6 }).translate(X)),
    ],
    ['a hair-thin crescent', difference(rod(1, 1), rod(1, 1).translate([1e-7, 0, 0]))],
    ['a hole that touches the rim', difference(rod(1, 1), rod(0.9, 1).translate([0.06, 0.08, 0]))],
    ['an ellipsoid', sphere({ radius: 1 }).scale([1, 3, 0.5])],
  ];

  it.each(solids)('of %s is closed, on the boundary, and within the chord', (_, solid) => {
    for (const chord of [0.03, 0.003]) {
      const { positions, triangles } = triangulate(solid, { chord });
      const corner = (i: number): Vec3 => [
        positions[3 * triangles[i]],
        positions[3 * triangles[i] + 1],
        positions[3 * triangles[i] + 2],
      ];
      const facets = Array.from({ length: triangles.length / 3 }, (_, i) => [0, 1, 2].map((k) => corner(3 * i + k)));
      const some = facets.filter((_, i) => i % Math.ceil(facets.length / 300) === 0);
      expect(isWatertight(triangles)).toBe(true);
      expect(
        new Set(
          classifyPoints(
            solid,
            some.map(([a]) => a),
          ),
        ),
      ).toEqual(new Set(['on']));
      const middles = some.map(([a, b, c]) => scale(add(add(a, b), c), 1 / 3));
      expect(new Set(classifyPoints(solid, middles, { tolerance: chord }))).toEqual(new Set(['on']));
      const sum = (term: (corners: Vec3[]) => number) => facets.reduce((total, facet) => total + term(facet), 0);
      const { volume, area } = measure(solid);
      expect(Math.abs(sum(([a, b, c]) => dot(a, cross(b, c)) / 6) - volume)).toBeLessThan(chord * area);
      // A folded triangle would cancel in the volume, but not in the area.
      expectClose(
        sum(([a, b, c]) => norm(cross(sub(b, a), sub(c, a))) / 2),
        area,
        0.03,
      );
    }
  });

  it('refuses a chord that would take millions of triangles', () => {
    expect(() => triangulate(sphere({ radius: 1 }), { chord: 1e-9 })).toThrow(/chord: must be at least/);
  });
});

describe('mass properties', () => {
  it('give the inertia of a torus', () => {
    const [[xx], , [, , zz]] = inertia(torus({ major: 3, minor: 1 }).translate([5, 6, 7]));
    expectClose(xx, 6 * PI * PI * (9 / 2 + 5 / 8));
    expectClose(zz, 6 * PI * PI * (9 + 3 / 4));
  });

  it('give the centroid of half a sphere', () => {
    const { above } = split(sphere({ radius: 2 }), { point: [0, 0, 0], normal: [0, 3, 4] });
    expectClose(measure(above).centroid[2], 0.75 * 0.8);
  });
});

describe('the validity check', () => {
  const facesOf = (solid: Solid) => curvedBodyOf(solid).faces;
  const problemOf = (faces: readonly Face[]) => validate(new Solid(new CurvedBody(faces))).problems.join();
  const can = facesOf(rod(1, 2));
  const wider = facesOf(rod(1.001, 2));

  it.each<[string, readonly Face[], RegExp]>([
    ['a missing face', can.slice(1), /do not close up/],
    ['a solid inside out', can.map((face) => face.reversed()), /material on its outside/],
    ['a shell inside another', [...can, ...facesOf(sphere({ radius: 0.5 }))], /material on its outside/],
    ['a doubled shell', [...can, ...facesOf(rod(1, 2))], /coincide/],
    [
      'a face off its edges',
      can.map((face, i) => new Face(wider[i].surface, face.sense, face.loops)),
      /leaves the surface/,
    ],
    [
      'an open loop',
      facesOf(box([0, 0, 0], [1, 1, 1])).map((face) => new Face(face.surface, face.sense, [face.loops[0].slice(1)])),
      /loop is open/,
    ],
    [
      'shells that overlap a little',
      [...can, ...facesOf(rod(0.1, 1).translate([1.09, 0, 0]))],
      /cross|material on its outside/,
    ],
  ])('finds %s', (_, faces, problem) => expect(problemOf(faces)).toMatch(problem));
});
