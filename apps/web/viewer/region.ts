type Point = readonly number[];

/** Half the side of a region, in its own units: room enough for a wide picture that has been panned a little. */
export const HALF_SIDE = 12;

const SIDES = [0, 1, 2].flatMap((axis) => [-1, 1].map((sign) => ({ axis, sign })));

const isInside = (point: Point): boolean => point.every((value) => Math.abs(value) <= HALF_SIDE);

/** Measured from the nearer end, so that the rounding of a distant end does not enter the result. */
export function crossing(a: Point, heightOfA: number, b: Point, heightOfB: number): number[] {
  if (Math.abs(heightOfA) > Math.abs(heightOfB)) return crossing(b, heightOfB, a, heightOfA);
  const t = heightOfA / (heightOfA - heightOfB);
  return a.map((value, axis) => value + (b[axis] - value) * t);
}

/** Sutherland and Hodgman's clipping, of a closed polygon or an open segment. */
function clip(points: Point[], closed: boolean): Point[] {
  if (points.every(isInside)) return points;
  for (const { axis, sign } of SIDES) {
    const heights = points.map((point) => sign * point[axis] - HALF_SIDE);
    const kept: Point[] = [];
    points.forEach((point, index) => {
      const next = (index + 1) % points.length;
      if (heights[index] <= 0) kept.push(point);
      if ((closed || next > 0) && heights[index] <= 0 !== heights[next] <= 0) {
        kept.push(crossing(point, heights[index], points[next], heights[next]));
      }
    });
    if (kept.length === 0) return kept;
    points = kept;
  }
  return points;
}

/**
 * A cube of space round what is being looked at. The GPU has 24 bits, so at a zoom of 1e-9 a face's corners would be
 * off by many times the picture. Geometry is therefore moved, scaled and cut down to the region in doubles first.
 */
export class Region {
  constructor(
    readonly centre: Point,
    readonly unit: number,
  ) {}

  local(point: Point): number[] {
    return this.centre.map((value, axis) => ((point[axis] ?? 0) - value) / this.unit);
  }

  /** Whether a view of this target and reach can be drawn from what the region holds. */
  serves(target: Point, reach: number): boolean {
    return reach <= this.unit * 1.6 && reach >= this.unit / 3 && Math.hypot(...this.local(target)) <= 2;
  }

  points(points: readonly Point[]): number[] {
    return points
      .map((point) => this.local(point))
      .filter(isInside)
      .flat();
  }

  /** Six numbers for each segment that meets the region. */
  segments(segments: readonly (readonly Point[])[]): number[] {
    return segments.flatMap((ends) =>
      clip(
        ends.map((end) => this.local(end)),
        false,
      ).flat(),
    );
  }

  /** Nine numbers for each triangle of what lies in the region. */
  triangles(vertices: readonly Point[], triangles: readonly (readonly number[])[]): number[] {
    const placed = vertices.map((vertex) => this.local(vertex));
    const positions: number[] = [];
    for (const triangle of triangles) {
      const polygon = clip(
        triangle.map((index) => placed[index]),
        true,
      );
      for (let corner = 2; corner < polygon.length; corner++) {
        positions.push(...polygon[0], ...polygon[corner - 1], ...polygon[corner]);
      }
    }
    return positions;
  }
}
