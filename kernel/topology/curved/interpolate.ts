import { distance, norm, sub, type Vec3 } from '../../math/vec3.js';
import { LinePath, SeriesPath, type Path, type Piece } from './paths.js';
import { DEGREE, interpolate, NODES, truncate } from './series.js';

/** The piece that passes through these points at the nodes. */
export function pieceThrough(points: readonly Vec3[], noise: number): Piece {
  return [0, 1, 2].map((k) => truncate(interpolate(points.map((point) => point[k])), noise / 4));
}

/** The size of the last terms, which is about the error of a piece. */
export function tailOf(piece: Piece): number {
  return Math.max(...piece.map((series) => Math.abs(series.at(DEGREE) ?? 0) + Math.abs(series.at(DEGREE - 1) ?? 0)));
}

/** A curve that is smooth between its breaks, as a series path. */
export function pathAlong(curve: (t: number) => Vec3, breaks: readonly number[]): SeriesPath {
  const pieces: Piece[] = [];
  const visit = (a: number, b: number, depth: number): void => {
    const points = NODES.map((x) => curve((a + b) / 2 + ((b - a) / 2) * x));
    const noise = 4e-16 * Math.max(...points.map(norm));
    const piece = pieceThrough(points, noise);
    const length = points.slice(1).reduce((sum, point, i) => sum + distance(point, points[i]), 0);
    if (depth < 8 && (tailOf(piece) > 20 * noise || length > 1.03 * distance(points[0], points[DEGREE]))) {
      visit(a, (a + b) / 2, depth + 1);
      visit((a + b) / 2, b, depth + 1);
    } else pieces.push(piece);
  };
  for (let i = 1; i < breaks.length; i++) visit(breaks[i - 1], breaks[i], 0);
  return new SeriesPath(pieces, false);
}

/** The line from end to end, for t from 0 to 1, if the path keeps within the tolerance of it. */
export function straightened(path: SeriesPath, tolerance: number): Path {
  const start = path.point(0);
  const line = new LinePath(start, sub(path.point(path.pieces.length), start));
  const isOnLine = (point: Vec3): boolean => distance(line.point(line.locate(point)), point) <= tolerance;
  return path.pieces.every((_, k) => NODES.every((x) => isOnLine(path.point(k + (x + 1) / 2)))) ? line : path;
}
