import { Box3, Vector3 } from 'three';

/**
 * Where an orthographic camera looks. three.js computes in doubles and only the GPU does not,
 * so a view may be as small as the coordinates can resolve.
 */
export interface View {
  target: Vector3;
  /** Half of the shorter side of the picture, in the model's units. */
  reach: number;
  azimuth: number;
  elevation: number;
}

export type Bearing = Pick<View, 'azimuth' | 'elevation'>;

const STEEPEST = Math.PI / 2 - 1e-3;
const FROM_A_CORNER: Bearing = { azimuth: -1.05, elevation: 0.45 };
const BEARINGS = [0.45, 0.8, 1.1].flatMap((elevation) =>
  [0, 1, 2, 3].map((quarter) => ({ azimuth: FROM_A_CORNER.azimuth + (quarter * Math.PI) / 2, elevation })),
);

/** A side from which points are well spread, if from the usual one they would be seen almost edge on. */
export function openBearing(points: readonly Vector3[]): Bearing | undefined {
  if (points.every(({ z }) => z === points[0].z)) return undefined;
  const mean = points.reduce((sum, point) => sum.add(point), new Vector3()).divideScalar(points.length);
  const offsets = points.map((point) => point.clone().sub(mean));
  const areas = BEARINGS.map((bearing) => {
    const { right, up } = axesOf(bearing);
    const moment = (a: Vector3, b: Vector3) => offsets.reduce((sum, offset) => sum + offset.dot(a) * offset.dot(b), 0);
    return Math.sqrt(Math.max(0, moment(right, right) * moment(up, up) - moment(right, up) ** 2));
  });
  const widest = Math.max(...areas);
  return areas[0] < 0.7 * widest ? BEARINGS[areas.findIndex((area) => area >= 0.8 * widest)] : undefined;
}

/** The whole of a box, seen from the same side as in `like`; or without that from a corner, or if it is flat from above. */
export function overview(bounds: Box3, like?: Bearing): View {
  const usual = bounds.min.z === bounds.max.z ? { azimuth: -Math.PI / 2, elevation: STEEPEST } : FROM_A_CORNER;
  const view = { ...usual, ...like, target: bounds.getCenter(new Vector3()), reach: 1 };
  const size = bounds.getSize(new Vector3());
  const extent = ({ x, y, z }: Vector3) => Math.abs(x) * size.x + Math.abs(y) * size.y + Math.abs(z) * size.z;
  const { right, up } = axesOf(view);
  return { ...view, reach: 0.55 * Math.max(extent(right), extent(up)) || 1 };
}

/** The camera's directions in the model's frame, which has z up. */
export function axesOf({ azimuth, elevation }: Bearing): { right: Vector3; up: Vector3; back: Vector3 } {
  const level = Math.cos(elevation);
  const back = new Vector3(level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation));
  const right = new Vector3(-Math.sin(azimuth), Math.cos(azimuth), 0);
  return { right, up: back.clone().cross(right), back };
}

export const turned = (view: View, across: number, upwards: number): View => ({
  ...view,
  azimuth: view.azimuth - across,
  elevation: Math.max(-STEEPEST, Math.min(STEEPEST, view.elevation - upwards)),
});

/** Moves the picture by `x` and `y`, in units of the view's reach. */
export function panned(view: View, x: number, y: number): View {
  const { right, up } = axesOf(view);
  const target = view.target
    .clone()
    .addScaledVector(right, -x * view.reach)
    .addScaledVector(up, -y * view.reach);
  return { ...view, target };
}

/** A view smaller than a few units in the last place of its own coordinates would show only rounding. */
const leastReach = (target: Vector3): number => Math.max(target.length() * Number.EPSILON * 8, 1e-100);

/** Scales the view's reach by `factor`, keeping still the point of the picture at `x`, `y`. */
export function zoomed(view: View, factor: number, x = 0, y = 0): View {
  const reach = Math.min(1e100, Math.max(view.reach * factor, leastReach(view.target)));
  const shift = reach / view.reach - 1;
  return { ...panned(view, x * shift, y * shift), reach };
}

/** A close-up of a feature of the given size. */
export const closeUp = (view: View, target: Vector3, size: number): View => ({
  ...view,
  target,
  reach: Math.max(size * 2, leastReach(target)),
});

/**
 * The view a share `t` of the way through a flight. The reach changes at a steady rate on a log scale, and the
 * target moves in step with it, so that the destination never leaves the picture however deep the zoom is.
 */
export function between(from: View, to: View, t: number): View {
  const [near, far, share] = from.reach < to.reach ? [from, to, t] : [to, from, 1 - t];
  const reach = near.reach * (far.reach / near.reach) ** share;
  const along = far.reach > near.reach * 1.01 ? (reach - near.reach) / (far.reach - near.reach) : share;
  const mix = (a: number, b: number) => a + (b - a) * t;
  return {
    target: near.target.clone().lerp(far.target, along),
    reach,
    azimuth: mix(from.azimuth, to.azimuth),
    elevation: mix(from.elevation, to.elevation),
  };
}
