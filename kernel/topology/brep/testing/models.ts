import { Brep } from '../brep.js';

export const square = (x, y, z, size) => [
  [x, y, z],
  [x + size, y, z],
  [x + size, y + size, z],
  [x, y + size, z],
];

/** Adds a cube, and returns its top and bottom. A negative `way` turns it inside out. */
export function addCube(brep, [x, y, z] = [0, 0, 0], size = 1, way = 1) {
  const points = square(x, y, z, size);
  const top = brep.lamina(way > 0 ? points : points.toReversed());
  const bottom = top.outer.first.twin.face;
  brep.sweepFace(top, [0, 0, size]);
  return { top, bottom };
}

export function cubeBrep(size = 1) {
  const brep = new Brep();
  return { brep, ...addCube(brep, [0, 0, 0], size) };
}

/** Vertices, edges, faces, rings, shells, holes and solids. */
export const countsOf = (brep) => ({
  v: brep.vertices().length,
  e: brep.edges().length,
  f: brep.faces().length,
  r: brep.faces().reduce((sum, face) => sum + face.rings.length, 0),
  s: brep.shells().length,
  h: brep.shells().reduce((sum, shell) => sum + shell.genus, 0),
  solids: brep.solids().length,
});

/** Every link of the structure, by id. */
export const linksOf = (brep) =>
  JSON.stringify([
    brep.vertices().map((v) => [v.id, v.point, v.fans().map((fan) => fan.map((h) => h.id))]),
    brep.edges().map((e) => [e.id, e.halfEdges.map((h) => h.id)]),
    brep.faces().map((f) => [f.id, f.loops.map((l) => [l.id, l.halfEdges().map((h) => [h.id, h.origin.id])])]),
    brep.solids().map((s) => [s.id, s.shells.map((shell) => [shell.id, shell.genus, shell.faces().map((f) => f.id)])]),
  ]);

/** The same, but blind to which loop, half-edge, shell and solid objects hold it together. */
export function shapeOf(brep) {
  const cycle = (loop) => {
    const steps = loop.halfEdges().map((h) => `${h.origin.id}/${h.edge?.id}`);
    return steps.map((_, i) => [...steps.slice(i), ...steps.slice(0, i)].join()).sort()[0];
  };
  return JSON.stringify([countsOf(brep), brep.faces().map((f) => [f.id, cycle(f.outer), f.rings.map(cycle).sort()])]);
}
