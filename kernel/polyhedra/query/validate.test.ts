import { describe, expect, it } from 'vitest';
import { box, Solid, validate } from '../../index.js';
import { PlanarBody } from '../body.js';
import { PolygonList } from '../from-polygons.js';
import { concatenate, type Polyhedron } from '../polyhedron.js';

const boundary = (low: number, high: number) =>
  (box([low, low, low], [high, high, high]).body as PlanarBody).polyhedron;

function spoiled(changeFaces: (faces: number[][]) => number[][], move = (positions: Float64Array) => positions) {
  const cube = boundary(0, 1);
  const list = new PolygonList();
  for (const loop of changeFaces(Array.from({ length: 6 }, (_, face) => cube.loopsOf(face)[0]))) list.addFace([loop]);
  return list.build(move(cube.positions));
}

const problemsOf = (polyhedron: Polyhedron) => validate(new Solid(PlanarBody.trusted(polyhedron))).problems.join('\n');

describe('the validity check of a polyhedron', () => {
  it('passes a sound one', () => expect(problemsOf(spoiled((faces) => faces))).toBe(''));

  it.each([
    ['a missing face', spoiled((faces) => faces.slice(1)), /edge 0-4 is open/],
    ['a turned face', spoiled((faces) => faces.with(0, faces[0].toReversed())), /edge 0-4 is open/],
    ['a shell inside out', spoiled((faces) => faces.map((face) => face.toReversed())), /inside out/],
    ['a doubled shell', spoiled((faces) => [...faces, ...faces]), /cross or overlap/],
    [
      'a warped face',
      spoiled(
        (faces) => faces,
        (positions) => positions.with(23, 1 + 1e-9),
      ),
      /face 5 has vertex \d off its plane/,
    ],
    ['crossing shells', concatenate(boundary(0, 2), boundary(1, 3)), /face \d+ crosses face \d+/],
    ['a shell in material', concatenate(boundary(0, 3), boundary(1, 2)), /face 6 is on a shell that lies inside/],
  ])('names %s', (_, polyhedron, message) => expect(problemsOf(polyhedron)).toMatch(message));
});
