import { describe, expect, it } from 'vitest';
import { box, brepOf, cylinder, difference, edgesOf, facesOf, readSolid, union, writeSolid } from '../index.js';

const block = box([0, 0, 0], [4, 4, 2]);
const rod = (segments?: number) => cylinder({ radius: 1, height: 3, segments });
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Each edge's history, in a form that does not depend on the order of edges. */
const historyOf = (solid) => ({
  faces: facesOf(solid).map(({ sources }) => sources),
  edges: edgesOf(solid)
    .map((edge) =>
      JSON.stringify([
        edge
          .faces()
          .map(({ id }) => id)
          .sort(),
        edge.sources,
        edge.crossedFaces,
      ]),
    )
    .sort(),
});

describe.each([
  ['polyhedra', 8],
  ['curved solids', undefined],
])('the history of a Boolean of %s', (_, segments) => {
  const operands = [block, rod(segments).translate([2, 2, 1])];
  const pocket = difference(operands);

  it('gives each face the operand face that it lies on', () => {
    for (const face of facesOf(pocket)) {
      expect(face.sources).toEqual([face.source]);
      const parent = facesOf(operands[face.source.operand])[face.source.face];
      for (const { point } of face.vertices()) expect(parent.surface.distance(point)).toBeCloseTo(0, 12);
      expect(face.area).toBeLessThan(parent.area + 1e-9);
    }
  });

  it('tells the edges that were kept from those where faces crossed', () => {
    const lengths = { block: 0, tool: 0, made: 0 };
    for (const edge of edgesOf(pocket)) {
      const [source, ...more] = edge.sources;
      lengths[source ? ['block', 'tool'][source.operand] : 'made'] += edge.length;
      expect(more).toEqual([]);
      if (source) expect(edgesOf(operands[source.operand])[source.edge].distanceTo(edge.at(0.3))).toBeCloseTo(0, 12);
      expect(edge.crossedFaces).toEqual(source ? [] : edge.faces().map((face) => face.source));
    }
    const rim = segments ? 16 * Math.sin(Math.PI / 8) : 2 * Math.PI;
    [40, rim + (segments ?? 0), rim].forEach((length, i) => expect(Object.values(lengths)[i]).toBeCloseTo(length, 9));
  });

  it('names every face and edge that was merged, and only those that a new edge crosses', () => {
    const parts = [block, block.translate([3, 0, 0]), rod(segments).translate([1.5, 2, 1])];
    const joined = union(parts);
    const operandsOf = (sources) =>
      sources
        .map(({ operand }) => operand)
        .sort()
        .join('');
    const top = facesOf(joined).find((face) => face.rings.length === 1);
    expect(operandsOf(top.sources)).toBe('01');
    expect(
      top.outer
        .halfEdges()
        .map(({ edge }) => `${edge.length}:${operandsOf(edge.sources)}`)
        .sort(),
    ).toEqual(['4:0', '4:1', '7:01', '7:01']);
    for (const { edge } of top.rings[0].halfEdges()) expect(operandsOf(edge.crossedFaces)).toBe('02');
  });

  it('leaves out a face that only borders on one that was kept', () => {
    const stepped = union(block, box([4, 0, 0], [5, 4, 1]), rod(segments).translate([9, 9, 0]));
    const ends = facesOf(stepped).filter((face) => face.sources[0].operand < 2 && face.normal[0] === 1);
    expect(ends.map(({ sources }) => sources.length)).toEqual([1, 1]);
  });

  it('outlasts transforms and the lossless format', () => {
    const saved = (solid) => readSolid(writeSolid(solid, 'solid'), 'part.solid');
    const moved = (solid) => solid.mirror([1, 2, 3]).rotate([0, 1, 1], 20).scale([1, 2, 3]);
    for (const copy of [moved(pocket), saved(pocket), moved(saved(pocket)), saved(moved(pocket))])
      expect(historyOf(copy)).toEqual(historyOf(pocket));
  });

  it('passes to both parts of what an operator splits', () => {
    const brep = brepOf(pocket);
    const [edge] = brep.edges().filter(({ crossedFaces }) => crossedFaces.length > 0);
    expect(brep.semv(edge, edge.at(0.5)).edge.crossedFaces).toEqual(edge.crossedFaces);
    const { face, next } = edge.halfEdges[0];
    expect(brep.mef(edge.halfEdges[0], next).face.sources).toEqual(face.sources);
  });
});

it('a primitive has no history', () => {
  expect(sum(facesOf(block).map(({ sources }) => sources.length))).toBe(0);
  expect(edgesOf(rod()).flatMap((edge) => [...edge.sources, ...edge.crossedFaces])).toEqual([]);
});
