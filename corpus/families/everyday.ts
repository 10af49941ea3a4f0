import { isBoolean, type Shape, type TransformStep } from '../format/index.js';
import { everydayModels } from './everyday-models.js';
import type { Family } from './family.js';
import { boolean, commonPlacement, moved, shift } from './parts.js';

/** The same tree, with each primitive carried to its own place and then changed. */
function eachPlaced(shape: Shape, steps: TransformStep[], change: (primitive: Shape) => Shape): Shape {
  if (!isBoolean(shape)) return change(moved(shape, ...steps));
  const own = [...(shape.transform ?? []), ...steps];
  return boolean(shape.type, ...shape.of.map((operand) => eachPlaced(operand, own, change)));
}

export const everyday: Family = {
  name: 'everyday',
  description:
    'Pipework, frames, flanges, shafts, brackets and rounded or drilled blocks, with parts a little out of place',
  kind: 'solid',
  curved: true,
  stresses: [
    { name: 'gap', min: 1e-10, max: 1e-3, scale: 'log', special: { value: 0, chance: 0.3 } },
    { name: 'depth', min: 2, max: 5, scale: 'integer', special: { value: 10, chance: 0.03 } },
    { name: 'distance', min: 10, max: 1e5, scale: 'log', special: { value: 0, chance: 0.75 } },
  ],
  generate(random, { gap, depth, distance }) {
    const contact = random.pick(Object.keys(everydayModels));
    const { steps, placement } = commonPlacement(random);
    const design = everydayModels[contact](random, depth);
    // Typed or imported numbers are often right along some axes and off along others.
    const astray = (primitive: Shape) => {
      const [off, [x, y, z]] = [random.chance(0.5), random.point(gap).map((part) => (random.chance(0.3) ? 0 : part))];
      return off ? moved(primitive, shift(x, y, z)) : primitive;
    };
    const built = () => eachPlaced(design, [...steps, shift(distance, -distance / 2, distance / 4)], astray);
    // As when two revisions of a model are compared.
    const model = random.chance(0.04) ? boolean('difference', built(), built()) : built();
    return { case: { model }, parameters: { contact, placement } };
  },
};
