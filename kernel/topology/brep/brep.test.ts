import { describe, expect, it } from 'vitest';
import { Brep } from './brep.js';
import { addCube, countsOf, cubeBrep, square } from './testing/models.js';

/** Cubes given as [corner, size, way], with coincident vertices shared. */
function fromCubes(...cubes) {
  const loose = new Brep();
  for (const cube of cubes) addCube(loose, ...cube);
  const { vertices, faces } = loose.toPolygons();
  const shared = (index) => vertices.findIndex((point) => String(point) === String(vertices[index]));
  return Brep.fromPolygons({ vertices, faces: faces.map((loops) => ({ loops: loops.map((l) => l.map(shared)) })) });
}

const messagesOf = (brep) => brep.localProblems().map(({ message }) => message);
const neighbours = (element) => [element.vertices().length, element.edges().length, element.faces().length];

describe('adjacency', () => {
  it('answers all nine queries on a cube', () => {
    const brep = fromCubes([[0, 0, 0]]);
    for (const vertex of brep.vertices()) expect(neighbours(vertex)).toEqual([3, 3, 3]);
    for (const edge of brep.edges()) expect(neighbours(edge)).toEqual([2, 4, 2]);
    for (const face of brep.faces()) expect(neighbours(face)).toEqual([4, 4, 4]);
  });

  it('sees both sheets at a shared edge, and keeps the two solids apart', () => {
    for (const corner of [
      [1, 1, 0],
      [-1, 0, 1],
      [0, -1, -1],
    ]) {
      const brep = fromCubes([[0, 0, 0]], [corner]);
      expect(countsOf(brep)).toEqual({ v: 14, e: 23, f: 12, r: 0, s: 2, h: 0, solids: 2 });
      const shared = brep.edges().filter((edge) => !edge.isManifold);
      expect(shared.map(neighbours)).toEqual([[2, 8, 4]]);
      expect(neighbours(shared[0].start)).toEqual([5, 5, 6]);
      expect(brep.shells().map((shell) => shell.faces().map((face) => face.id))[0]).toEqual([0, 1, 2, 3, 4, 5]);
      expect(messagesOf(brep)).toEqual([]);
    }
  });

  it('sees both sheets at a shared vertex', () => {
    const brep = fromCubes([[0, 0, 0]], [[1, 1, 1]]);
    const shared = brep.vertices().filter((vertex) => !vertex.isManifold);
    expect(shared.map((vertex) => [vertex.point, vertex.fans().length, ...neighbours(vertex)])).toEqual([
      [[1, 1, 1], 2, 6, 6, 6],
    ]);
  });

  it('gives each cavity to the innermost solid round it', () => {
    const brep = fromCubes([[0, 0, 0], 9], [[3, 3, 3], 3], [[4, 4, 4], 1, -1], [[1, 1, 1], 7, -1], [[20, 0, 0]]);
    const corners = brep.solids().map((solid) => solid.shells.map((shell) => shell.faces()[0].vertices()[0].point[2]));
    expect(corners).toEqual([[0, 1], [3, 4], [0]]);
    expect(messagesOf(brep)).toEqual([]);
  });
});

describe('the validity check', () => {
  it('names the faces that a moved vertex bends', () => {
    const { brep } = cubeBrep();
    const [vertex] = brep.vertices();
    brep.moveVertex(vertex, [-0.1, -0.1, -0.1]);
    expect(new Set(brep.localProblems().map(({ element }) => element))).toEqual(new Set(vertex.faces()));
    expect(messagesOf(brep)[0]).toMatch(/^face 0 is not flat/);
  });

  it.each([
    ['edge 12 has no length', ({ brep }) => brep.semv(brep.edges()[0], brep.edges()[0].end.point)],
    ['vertex 8 is the loose end', ({ brep, top }) => brep.mev(top.outer.first, [1, 1, 3])],
    ['lies outside the outer loop of face 1', ({ brep, top }) => brep.inscribe(top, square(5, 5, 3, 1))],
    ['does not run clockwise', ({ brep, top }) => brep.inscribe(top, square(1, 1, 3, 1).reverse())],
    ['shell 1 encloses no volume', ({ brep }) => brep.lamina(square(5, 5, 5, 1))],
    ['shell 1 is an outer shell, but faces inwards', ({ brep }) => addCube(brep, [5, 5, 5], 1, -1)],
    ['shell 1 is a cavity, but faces outwards', ({ brep }) => addCube(brep, [1, 1, 1]) && brep.mcks(...brep.solids())],
    ['but lies outside solid 0', ({ brep }) => addCube(brep, [5, 5, 5], 1, -1) && brep.mcks(...brep.solids())],
    ['shell 0 breaks the Euler–Poincaré formula', ({ top }) => (top.shell.genus = 1)],
    ['is not the previous of its next', ({ top }) => (top.outer.first.next = top.outer.first.next.next)],
    ['is not the twin of its twin', ({ top }) => (top.outer.first.twin = top.outer.first.next)],
    ['face 1 is in no shell', ({ top }) => top.shell.members.delete(top)],
  ])('reports "%s"', (message, spoil) => {
    const model = cubeBrep(3);
    spoil(model);
    expect(messagesOf(model.brep).join('\n')).toContain(message);
  });
});
