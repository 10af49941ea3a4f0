import type { HalfEdgeName } from '../format/euler-steps.js';
import { operations, ringArea, type Point, type Point2, type Shape } from '../format/index.js';
import { EulerScript } from './euler-script.js';
import type { Family } from './family.js';
import type { Random } from './random.js';
import { starRing } from './star.js';

const features = ['boss', 'pocket', 'hole', 'cavity', 'pyramid', 'funnel'] as const;

/** A plate from z = 0 to 1, by a half-edge of its top and one of its bottom. */
interface Plate {
  top: HalfEdgeName;
  bottom: HalfEdgeName;
}

const atLevel = (ring: readonly Point2[], z: number): Point[] => ring.map(([x, y]) => [x, y, z]);

/** Adds a feature that leaves a floor, or stands out by a height, of `gap`. Returns the volume that it adds. */
function addFeature(
  script: EulerScript,
  plate: Plate,
  feature: (typeof features)[number],
  { ring, centre, gap }: { ring: Point2[]; centre: Point2; gap: number },
): number {
  const area = ringArea(ring);
  if (feature === 'cavity') {
    const [a, b] = script.sweep(script.lamina(atLevel(ring.toReversed(), gap)), 0.75);
    script.add({ op: 'mcks', at: plate.top, to: [a, b] });
    return -area * (0.75 - gap);
  }
  const face = script.inscribe(plate.top, atLevel(ring, 1));
  const level = { boss: 1 + gap, pyramid: 1 + gap, pocket: gap, funnel: gap, hole: 0 }[feature];
  if (feature === 'pyramid' || feature === 'funnel') {
    script.poke(face, [...centre, level]);
    return (area * (level - 1)) / 3;
  }
  const [a, b] = script.sweep(face, level);
  if (feature === 'hole') script.add({ op: 'kfmrh', at: plate.bottom, to: [a, b] });
  return area * (level - 1);
}

function buildPlate(random: Random, chosen: readonly (typeof features)[number][], gap: number, detours: number) {
  const script = new EulerScript();
  const length = chosen.length;
  const base = script.lamina(
    atLevel(
      [
        [0, 0],
        [length, 0],
        [length, 1],
        [0, 1],
      ],
      0,
    ),
  );
  const [a, b] = script.sweep(base, 1);
  const plate: Plate = { top: [a, b], bottom: [base[1], base[0]] };
  let volume = length;
  chosen.forEach((feature, cell) => {
    const centre: Point2 = [cell + 0.5, 0.5];
    volume += addFeature(script, plate, feature, { ring: starRing(random, centre, 0.15, 0.35), centre, gap });
    for (let i = 0; i < detours; i++) script.detour(random);
  });
  if (random.chance(0.5)) {
    script.chamfer(random.pick(base), 1 / 8);
    volume -= length / (6 * 8 ** 3);
  }
  return { steps: script.steps, volume };
}

export const eulerOperators: Family = {
  name: 'euler-operators',
  description: 'A plate given bosses, pockets, holes and cavities by Euler operators, amid edits that are undone',
  kind: 'solid',
  stresses: [
    { name: 'gap', min: 1e-14, max: 0.5, scale: 'log' },
    { name: 'depth', min: 0, max: 15, scale: 'integer' },
  ],
  generate(random, { gap, depth }) {
    const chosen = Array.from({ length: random.integer(1, 4) }, () => random.pick(features));
    const operation = random.pick(['none', 'none', ...operations]);
    const turn = { rotate: { axis: random.direction(), degrees: random.pick([0, random.decimal(0, 360)]) } };
    const { steps, volume } = buildPlate(random, chosen, gap, depth);
    const parameters = { contact: chosen[0], operation };
    const plate: Shape = { type: 'euler', steps };
    if (operation === 'none')
      return { case: { model: { ...plate, transform: [turn] }, expect: { volume } }, parameters };
    const flush: Shape = { type: 'box', min: [0.5, 0.5, 0], max: [chosen.length + 1, 2, 1] };
    return { case: { model: { type: operation, of: [plate, flush], transform: [turn] } }, parameters };
  },
};
