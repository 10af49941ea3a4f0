import { operations, type Point, type Shape, type ShapeOfType, type TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import { boolean, coordinateAxes, gapStress, moved, shift } from './parts.js';

/** A family of one user's part against itself, slightly moved and turned. `gap` is a share of the part's diagonal. */
export function familyOfPart(name: string, part: ShapeOfType<'polyhedron'>): Family {
  const bounds = [0, 1, 2].map((k) =>
    part.vertices.reduce(
      ([low, high], vertex) => [Math.min(low, vertex[k]), Math.max(high, vertex[k])],
      [Infinity, -Infinity],
    ),
  );
  const size = Math.hypot(...bounds.map(([low, high]) => high - low));
  const [x, y, z] = bounds.map(([low, high]) => (low + high) / 2);
  const centre: Point = [x, y, z];
  return {
    name,
    description: `The part ${name} against itself, slightly moved and turned`,
    kind: 'solid',
    stresses: [gapStress, { name: 'angle', min: 1e-15, max: 5, scale: 'log', special: { value: 0, chance: 0.1 } }],
    generate(random, { gap, angle }) {
      const anyAxis = () => random.pick([random.pick(coordinateAxes), random.direction()]);
      const [dx, dy, dz] = anyAxis().map((share) => share * gap * size);
      const about = random.pick([centre, random.pick(part.vertices)]);
      const rotation: TransformStep = { rotate: { axis: anyAxis(), degrees: angle, about } };
      const contact = random.pick(['moved', 'turned', 'moved-and-turned']);
      const steps = [...(contact === 'moved' ? [] : [rotation]), ...(contact === 'turned' ? [] : [shift(dx, dy, dz)])];
      const original: Shape = { type: 'ref', name: 'part' };
      const operation = random.pick(operations);
      return {
        case: { model: boolean(operation, original, moved(original, ...steps)), shapes: { part } },
        parameters: {
          contact,
          operation,
          ...(contact === 'moved' && { angle: 0 }),
          ...(contact === 'turned' && { gap: 0 }),
        },
      };
    },
  };
}
