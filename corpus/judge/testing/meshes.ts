import { facetShape, parseCase, type Answer, type Point, type RoundShape, type SolidCase } from '../../format/index.js';
import { prepareReference } from '../index.js';

/** Triangles that share no vertices, so that each can be changed alone. */
export type Soup = Point[][];

export function box(min: Point, max: Point, transform?: object[]) {
  return { type: 'box', min, max, transform };
}

export function solidCase(model: object, rest: object = {}): SolidCase {
  return parseCase({ name: 'test', model, ...rest }) as SolidCase;
}

export function answerOf(soup: Soup, rest: Partial<Answer> = {}): Answer {
  const positions = Float64Array.from(soup.flat(2));
  const triangles = Uint32Array.from({ length: 3 * soup.length }, (_, i) => i);
  return { status: 'ok', tolerance: 1e-9, mesh: { positions, triangles }, ...rest };
}

export function rule(subject: SolidCase, soup: Soup, rest: Partial<Answer> = {}) {
  return prepareReference(subject).rule(answerOf(soup, rest));
}

export function fan(corners: Point[]): Soup {
  return corners.slice(2).map((corner, i) => [corners[0], corners[i + 1], corner]);
}

/** The boundary of those cells of an uneven grid whose centres pass a test. */
export function gridSoup(cuts: number[][], holds: (centre: Point) => boolean): Soup {
  const soup: Soup = [];
  const corner = (cell: number[]) => cell.map((at, k) => cuts[k][at]) as unknown as Point;
  const isFull = (cell: number[]) =>
    cell.every((at, k) => at >= 0 && at + 1 < cuts[k].length) &&
    holds(cell.map((at, k) => (cuts[k][at] + cuts[k][at + 1]) / 2) as unknown as Point);
  const step = (cell: number[], k: number, by = 1) => cell.with(k, cell[k] + by);
  for (const cell of cuts[0].flatMap((_, i) => cuts[1].flatMap((_, j) => cuts[2].map((_, k) => [i, j, k])))) {
    for (let k = 0; k < 3; k++) {
      const [behind, ahead] = [isFull(step(cell, k, -1)), isFull(cell)];
      if (behind === ahead) continue;
      const [u, v] = [(k + 1) % 3, (k + 2) % 3];
      const square = [cell, step(cell, u), step(step(cell, u), v), step(cell, v)].map(corner);
      soup.push(...fan(behind ? square : square.reverse()));
    }
  }
  return soup;
}

export function boxSoup(min: Point, max: Point): Soup {
  return gridSoup(
    [0, 1, 2].map((k) => [min[k], max[k]]),
    () => true,
  );
}

/** A round shape's facets, whose vertices lie on its true surface. */
export function roundSoup(shape: object, segments: number): Soup {
  const { vertices, faces } = facetShape(shape as RoundShape, segments);
  return faces.flatMap(([ring]) => fan(ring.map((index) => vertices[index])));
}

export function turnedOver(soup: Soup): Soup {
  return soup.map((triangle) => triangle.toReversed());
}

export function mapSoup(soup: Soup, move: (point: Point) => Point): Soup {
  return soup.map((triangle) => triangle.map(move));
}

export function moveVertex(soup: Soup, from: Point, to: Point): Soup {
  return mapSoup(soup, (point) => (point.join() === from.join() ? to : point));
}

/** Replaces a triangle by three that meet at `apex`, which is given as weights of its corners and a step off it. */
export function poke([a, b, c]: Point[], weights = [1 / 3, 1 / 3], lift: Point = [0, 0, 0]): Soup {
  const apex = a.map((x, k) => x + weights[0] * (b[k] - x) + weights[1] * (c[k] - x) + lift[k]) as unknown as Point;
  return [
    [a, b, apex],
    [b, c, apex],
    [c, a, apex],
  ];
}
