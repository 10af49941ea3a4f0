import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import { box, Brep, brepOf, Circle, countElements, cylinder, difference, Frame, measure, solidOf } from '../index.js';
import { countsOf, linksOf } from '../topology/brep/testing/models.js';

const rod = cylinder({ radius: 1, height: 2 });
const drilled = difference(box([-2, -2, 0], [2, 2, 2]), rod);
const ring = kernel.torus({ major: 3, minor: 1 });
const ball = kernel.sphere({ radius: 1 });
const bored = difference(rod, cylinder({ radius: 0.4, height: 4 }).rotate([0, 1, 0], 90).translate([-2, 0.2, 1]));

const curvedFace = (brep) => brep.faces().find(({ surface }) => surface.kind !== 'plane');
const topOf = (brep) => brep.faces().find((face) => face.surface.kind === 'plane' && face.normal[2] > 0.99);
const messagesOf = (brep) => kernel.validateBrep(brep).problems.map(({ message }) => message);
const geometryOf = (brep) => [brep.edges().map((edge) => [edge.range, edge.box]), brep.faces().map(({ area }) => area)];

/** The edits have added only spare edges and vertices. */
function expectSameSolid(brep, solid) {
  expect(messagesOf(brep)).toEqual([]);
  expect(brep.faces().reduce((sum, { area }) => sum + area, 0)).toBeCloseTo(measure(solid).area, 8);
  expect(countElements(solidOf(brep))).toEqual(countElements(solid));
  expect(measure(solidOf(brep)).volume).toBeCloseTo(measure(solid).volume, 8);
}

describe('Euler operators on curved solids', () => {
  it('split any edge on its own curve, and join it again', () => {
    const property = fc.property(fc.nat(), fc.double({ min: 0.05, max: 0.95, noNaN: true }), (pick, share) => {
      const brep = brepOf(bored);
      const edge = brep.edges()[pick % brep.edges().length];
      const { curve, length } = edge;
      const h = brep.semv(edge, edge.at(share));
      expect([edge.curve, h.edge.curve].every((each) => each === curve)).toBe(true);
      expect(edge.length + h.edge.length).toBeCloseTo(length, 9);
      expect(brep.localProblems()).toEqual([]);
      brep.jekv(h);
      expect(edge.length).toBeCloseTo(length, 9);
      expect(brep.localProblems()).toEqual([]);
    });
    fc.assert(property, { seed: 3, numRuns: 10 });
  });

  it('join an edge again whose curve crosses itself', () => {
    const brep = brepOf(kernel.intersection(ring, box([2, -5, -5], [5, 5, 5])));
    for (const edge of brep.edges()) {
      const { length } = edge;
      brep.jekv(brep.semv(edge, edge.at(0.3)));
      expect(edge.length).toBeCloseTo(length, 9);
    }
    expect(brep.localProblems()).toEqual([]);
  });

  it('refuse a point or a curve that is astray', () => {
    const brep = brepOf(rod);
    const { first } = curvedFace(brep).outer;
    expect(() => brep.semv(first.edge, [5, 0, 0])).toThrow(`${first.edge}: does not pass through (5, 0, 0)`);
    expect(() => brep.mef(first, first, new Circle(Frame.world, 2))).toThrow('curve: misses');
    expect(brep.canUndo).toBe(false);
  });

  it('cut a wall along a ruling and a helix, and undo brings back its geometry', () => {
    const brep = brepOf(rod);
    const before = [linksOf(brep), geometryOf(brep)];
    const wall = curvedFace(brep);
    const [low, high] = wall.edges().sort((a, b) => a.start.point[2] - b.start.point[2]);
    const seam = brep.mekr(wall.outer.first, wall.rings[0].first);
    const vertices = [brep.semv(low, [0, 1, 0]).origin, brep.semv(high, [-1, 0, 2]).origin];
    const [from, to] = vertices.map((vertex) => wall.halfEdges().find((h) => h.origin === vertex));
    const helix = brep.mef(from, to);
    expect([seam.edge.curve.kind, helix.face.surface]).toEqual(['line', wall.surface]);
    expect(helix.edge.length).toBeCloseTo(Math.hypot(Math.PI / 2, 2), 10);
    expect(Math.min(wall.area, helix.face.area)).toBeCloseTo(1.5 * Math.PI, 10);
    expectSameSolid(brep, rod);
    while (brep.undo());
    expect([linksOf(brep), geometryOf(brep)]).toEqual(before);
  });

  it('take the long way round where the short one leaves the face', () => {
    const wedge = difference(rod, box([0, 0, -1], [2, 2, 3]));
    const brep = brepOf(wedge);
    const wall = curvedFace(brep);
    const ends = wall
      .edges()
      .filter(({ curve }) => curve.kind === 'line')
      .map((edge) => brep.semv(edge, edge.at(0.5)).origin);
    const [from, to] = ends.map((vertex) => wall.halfEdges().find((h) => h.origin === vertex));
    const { edge } = brep.mef(from, to);
    expect([edge.curve.kind, edge.length]).toEqual(['circle', expect.closeTo(1.5 * Math.PI, 12)]);
    expectSameSolid(brep, wedge);
  });

  it('divide a sphere, by a great circle or by the curve given', () => {
    const brep = brepOf(ball);
    const [face] = brep.faces();
    const lone = brep.mvr(face, [0.8, 0, 0.6]);
    expect(brep.mef(lone, lone).face.area).toBeCloseTo(2 * Math.PI, 10);
    brep.undo();
    const closing = brep.mef(lone, lone, new Circle(Frame.world.raised(0.6), 0.8));
    expect(face.area).toBeCloseTo(0.8 * Math.PI, 10);
    expectSameSolid(brep, ball);
    brep.kef(closing);
    brep.kvr(face.outer.first);
    expect([countsOf(brep), brep.topologyProblems()]).toEqual([countsOf(brepOf(ball)), []]);
  });

  it.each([
    ['inside', 1, [1, 0]],
    ['outside', -1, [0, 1]],
  ])('leave the handle of a torus in the right face, when the new one is %s a patch', (_, way, genera) => {
    const brep = brepOf(ring);
    const [face] = brep.faces();
    const corners = [
      [0, 0],
      [way, 0],
      [way, 1],
      [0, 1],
    ].map(([u, v]) => face.surface.point(u, v));
    const patch = brep.inscribe(face, corners);
    expect([face.genus, patch.genus, face.shell.genus]).toEqual([...genera, 1]);
    expectSameSolid(brep, ring);
  });

  it('cut the handle of a torus, which divides nothing', () => {
    const brep = brepOf(ring);
    const [face] = brep.faces();
    const lone = brep.mvr(face, [4, 0, 0]);
    expect(() => brep.mef(lone, lone)).toThrow('use mekh');
    const cut = brep.mekh(lone, lone);
    expect([face.genus, face.loops.length, face.shell.genus]).toEqual([0, 2, 1]);
    expectSameSolid(brep, ring);
    brep.kemh(cut);
    expect([face.genus, face.loops.length, brep.topologyProblems()]).toEqual([1, 1, []]);
  });

  it('draw an edge to the apex of a cone', () => {
    const spike = kernel.cone({ radius1: 3, radius2: 0, height: 4 });
    const brep = brepOf(spike);
    expect(brep.mev(curvedFace(brep).outer.first, [0, 0, 4]).edge.length).toBeCloseTo(5, 12);
    expectSameSolid(brep, spike);
  });

  it.each([
    ['a drilled block', drilled, [0, 0, 1], 16 - Math.PI, 7],
    ['a rod, askew', rod, [1, 0, 1], Math.PI, 4],
    [
      'a slot',
      kernel.extrude(
        [
          [
            [0, -1],
            [4, -1, 1],
            [4, 1],
            [0, 1, -0.5],
          ],
        ],
        1,
      ),
      [0, 0, 1],
      undefined,
      6,
    ],
  ])('sweep the top of %s', (_, solid, offset, added, faces) => {
    const brep = brepOf(solid);
    const top = topOf(brep);
    const [{ area }, sides] = [top, top.edges().length];
    expect(brep.sweepFace(top, offset)).toHaveLength(sides);
    expect(measure(solidOf(brep)).volume).toBeCloseTo(measure(solid).volume + (added ?? area), 9);
    expect(countElements(solidOf(brep)).faces).toBe(faces);
  });

  it('build a rod from nothing, and glue two', () => {
    const brep = new Brep();
    const [lower, upper] = [0, 2].map((z) => {
      const lone = brep.mvfs([1, 0, z]);
      const top = lone.face;
      const bottom = brep.mef(lone, lone, new Circle(Frame.world.raised(z), 1)).face;
      brep.sweepFace(top, [0, 0, 2]);
      return { top, bottom };
    });
    brep.glueFaces(lower.top, upper.bottom);
    expectSameSolid(brep, cylinder({ radius: 1, height: 4 }));
  });

  it('round off a face of a block with setCurve and setSurface', () => {
    const brep = brepOf(box([-1, -1, 0], [1, 1, 1]));
    const side = brep.faces().find(({ normal }) => normal[0] === 1);
    for (const edge of side.edges().filter(({ length }) => length === 2)) {
      const { start, end } = edge;
      brep.setCurve(edge, new Circle(Frame.about([1, 0, start.point[2]], [0, 0, end.point[1]]), 1));
    }
    expect(messagesOf(brep)).toEqual([expect.stringMatching(`^${side} is not flat`)]);
    brep.setSurface(side, new kernel.CylinderSurface(Frame.about([1, 0, 0], [0, 0, 1]), 1));
    expect(measure(solidOf(brep)).volume).toBeCloseTo(4 + Math.PI / 2, 12);
  });

  it('give a face that bounds nothing yet no area', () => {
    const brep = new Brep();
    const lone = brep.mvfs([1, 2, 3]);
    const { face } = lone;
    expect(face.area).toBe(0);
    expect([brep.mev(lone, [1, 2, 3]).edge.length, face.area]).toEqual([0, 0]);
  });

  it('let flat faces follow their vertices', () => {
    const brep = brepOf(drilled);
    for (const vertex of brep.vertices())
      if (vertex.point[0] === -2) brep.moveVertex(vertex, [-3, vertex.point[1], vertex.point[2]]);
    expect(measure(solidOf(brep)).volume).toBeCloseTo(40 - 2 * Math.PI, 12);
  });
});

describe('the validity check of a curved B-rep', () => {
  const moveSide = (brep, x) =>
    brep
      .vertices()
      .filter(({ point }) => point[0] === -2)
      .forEach((v) => brep.moveVertex(v, [x, v.point[1], v.point[2]]));

  it.each(
    [
      [/^vertex \d+ is off the curve of edge/, (brep, wall) => brep.moveVertex(wall.vertices()[0], [1.5, 0, 0])],
      [/^face \d+ is left by an edge/, (brep, wall) => brep.setSurface(wall, new kernel.SphereSurface(Frame.world, 1))],
      [/^face \d+ has loops that do not bound it/, (brep, wall) => brep.setSurface(wall, wall.surface, true)],
      [/^vertex \d+ is the loose end/, (brep, wall) => brep.mev(wall.outer.first, [0, 1, 1])],
      [/^face \d+ (is at fault|has loops that do not)/, (brep) => moveSide(brep, -0.9)],
      [/^shell 1 is a cavity, but faces outwards/, (brep) => (addBall(brep), brep.mcks(...brep.solids()))],
      [/^face \d+ is at fault: a face has material on its outside/, (brep) => addBall(brep)],
    ].map(([message, spoil]) => [String(message), message, spoil]),
  )('reports %s', (_, message, spoil) => {
    const brep = brepOf(drilled);
    spoil(brep, curvedFace(brep));
    expect(messagesOf(brep)[0].replace(/shell \d+/, 'shell 1')).toMatch(message);
    expect(() => solidOf(brep)).toThrow(kernel.InputError);
  });

  function addBall(brep) {
    const lone = brep.mvfs([1.5, 1.5, 1.25]);
    brep.setSurface(lone.face, new kernel.SphereSurface(Frame.about([1.5, 1.5, 1], [0, 0, 1]), 0.25));
  }
});
