import { applyMatrix, type Point, type Shape, type TransformStep } from '../format/index.js';
import type { Feature, Features } from '../judge/index.js';
import { box, moved, shift, turn, zAxis } from './parts.js';
import type { Random } from './random.js';

/** What a contact is made from. `gap` is a distance from exact contact, to either side. */
interface Setting {
  random: Random;
  part: Shape;
  /** The diagonal of the part's box: a tool that reaches this far from a point of the part passes all of it. */
  size: number;
  gap: number;
}

/** Makes the operand that meets the part at one of its features. */
type Contact<Kind extends 'planes' | 'axes' | 'cylinders'> = (
  feature: Features[Kind][number],
  setting: Setting,
) => Shape;

const placed = (tool: Shape, { frame }: Feature, ...steps: TransformStep[]): Shape =>
  moved(tool, ...steps, { matrix: frame.map((entry) => entry + 0) });

function axisOf({ frame }: Feature, axis: number, length = 1): Point {
  return [frame[axis] * length + 0, frame[4 + axis] * length + 0, frame[8 + axis] * length + 0];
}

const originOf = ({ frame }: Feature): Point => applyMatrix(frame, [0, 0, 0]);

/** The angles at which a seam or another edge is likely to lie, or any. */
const anyAngle = (random: Random): number => random.pick([0, 90, 180, 270, random.decimal(1, 359)]);

/** A block on one side of x = `x`, turned about the axis. */
function blockBeside(feature: Feature, x: number, { random, size }: Setting): Shape {
  const block = box([x, -size, feature.min[2] - size], [x + size, size, feature.max[2] + size]);
  return placed(block, feature, turn(zAxis, anyAngle(random)));
}

/** Along the axis, from end to end of the face, so that its caps are flush too; or through the whole part. */
function drill(feature: Feature, radius: number, offset: number, { random, size }: Setting): Shape {
  const overshoot = random.pick([0, size]);
  const [from, to] = [feature.min[2] - overshoot, feature.max[2] + overshoot];
  const tool: Shape = { type: 'cylinder', radius, height: to - from };
  return placed(tool, feature, shift(offset, 0, from), turn(zAxis, anyAngle(random)));
}

const onPlanes: Record<string, Contact<'planes'>> = {
  'cut-on-plane'(plane, { random, size, gap }) {
    const { min, max } = plane;
    const depth = random.pick([size, size * random.decimal(0.02, 0.2)]);
    const [low, high] = random.chance(0.5) ? [gap, gap + depth] : [gap - depth, gap];
    // A block past the whole part, or one whose sides cross the face.
    const margin = random.pick([size, -0.25 * Math.min(max[0] - min[0], max[1] - min[1])]);
    return placed(box([min[0] - margin, min[1] - margin, low], [max[0] + margin, max[1] + margin, high]), plane);
  },
  'slid-on-plane'(plane, { random, part, gap }) {
    const along = random.integer(0, 1);
    const distance = random.sign() * random.decimal(0.05, 0.9) * (plane.max[along] - plane.min[along]);
    return moved(part, shift(...axisOf(plane, along, distance)), shift(...axisOf(plane, 2, gap)));
  },
  'mirrored-in-plane': (plane, { part, gap }) =>
    moved(part, { mirror: { normal: axisOf(plane, 2), about: originOf(plane) } }, shift(...axisOf(plane, 2, gap))),
};

const onAxes: Record<string, Contact<'axes'>> = {
  'cut-through-axis': (axis, setting) => blockBeside(axis, setting.gap, setting),
  'slid-along-axis'(axis, { random, part, gap }) {
    const distance = random.sign() * random.pick([1, random.decimal(0.05, 0.9)]) * (axis.max[2] - axis.min[2]);
    return moved(part, shift(...axisOf(axis, 2, distance)), shift(...axisOf(axis, 0, gap)));
  },
  'turned-about-axis'(axis, { random, part, gap }) {
    const degrees = random.pick([90, 180, random.decimal(1, 179)]);
    const rotate = { axis: axisOf(axis, 2), degrees, about: originOf(axis) };
    return moved(part, { rotate }, shift(...axisOf(axis, 0, gap)));
  },
};

/** The gap may be wider than a small bore. */
const widened = (radius: number, gap: number): number => Math.max(radius + gap, radius / 2);

const onCylinders: Record<string, Contact<'cylinders'>> = {
  'coaxial-drill'(cylinder, setting) {
    const radius = cylinder.radius * setting.random.pick([1, 1, setting.random.decimal(0.5, 1.5)]);
    return drill(cylinder, widened(radius, setting.gap), 0, setting);
  },
  'tangent-drill'(cylinder, setting) {
    const radius = cylinder.radius * setting.random.decimal(0.2, 0.8);
    return drill(cylinder, radius, cylinder.radius + setting.random.sign() * radius + setting.gap, setting);
  },
  // Equal cylinders whose axes cross are tangent at two points.
  'crossing-drill'(cylinder, { random, size, gap }) {
    const tool: Shape = { type: 'cylinder', radius: widened(cylinder.radius, gap), height: 2 * size };
    const middle = (cylinder.min[2] + cylinder.max[2]) / 2;
    return placed(tool, cylinder, turn([0, 1, 0], 90), shift(-size, 0, middle), turn(zAxis, anyAngle(random)));
  },
  'tangent-cut': (cylinder, setting) =>
    blockBeside(cylinder, setting.random.sign() * cylinder.radius + setting.gap, setting),
};

/** By name, each contact that a part has the features for. It picks one of those at random. */
export function contactsAt({ planes, axes, cylinders }: Features): [string, (setting: Setting) => Shape][] {
  const at = <F>(features: readonly F[], contacts: Record<string, (feature: F, setting: Setting) => Shape>) =>
    Object.entries(features.length > 0 ? contacts : {}).map(([name, make]): [string, (setting: Setting) => Shape] => [
      name,
      (setting) => make(setting.random.pick(features), setting),
    ]);
  return [...at(planes, onPlanes), ...at(axes, onAxes), ...at(cylinders, onCylinders)];
}
