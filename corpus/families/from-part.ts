import { operations, type Point, type Shape, type ShapeOfType, type TransformStep } from '../format/index.js';
import type { Features } from '../judge/index.js';
import type { Draft, Family, Stress } from './family.js';
import { contactsAt } from './from-part-features.js';
import { boolean, coordinateAxes, gapStress, moved, shift } from './parts.js';
import type { Random } from './random.js';

/** One solid of a user's. `points` span its box, and it may be turned about any of them. */
interface Body {
  shape: Shape;
  points: readonly Point[];
}

const angleStress: Stress = { name: 'angle', min: 1e-15, max: 5, scale: 'log', special: { value: 0, chance: 0.1 } };

/** A CAD user's contacts are mostly exact, and a STEP file has too few digits for the least gaps to mean anything. */
const featureGapStress: Stress = { ...gapStress, min: 1e-12, special: { value: 0, chance: 0.5 } };

/** The share of cases that set a part against its nudged copy, which reaches its free-form faces too. */
const NUDGED_SHARE = 0.1;

const original: Shape = { type: 'ref', name: 'part' };

function measured<B extends Body>(body: B): B & { size: number; centre: Point } {
  const bounds = [0, 1, 2].map((k) =>
    body.points.reduce(
      ([low, high], point) => [Math.min(low, point[k]), Math.max(high, point[k])],
      [Infinity, -Infinity],
    ),
  );
  const [x, y, z] = bounds.map(([low, high]) => (low + high) / 2);
  return { ...body, size: Math.hypot(...bounds.map(([low, high]) => high - low)), centre: [x, y, z] };
}

function againstNudgedCopy(
  { shape, points, size, centre }: ReturnType<typeof measured<Body>>,
  random: Random,
  { gap, angle }: Readonly<Record<string, number>>,
): Draft {
  const anyAxis = () => random.pick([random.pick(coordinateAxes), random.direction()]);
  const [dx, dy, dz] = anyAxis().map((share) => share * gap * size);
  const about = random.pick([centre, random.pick(points)]);
  const rotation: TransformStep = { rotate: { axis: anyAxis(), degrees: angle, about } };
  const contact = random.pick(['moved', 'turned', 'moved-and-turned']);
  const steps = [...(contact === 'moved' ? [] : [rotation]), ...(contact === 'turned' ? [] : [shift(dx, dy, dz)])];
  const operation = random.pick(operations);
  return {
    case: { model: boolean(operation, original, moved(original, ...steps)), shapes: { part: shape } },
    parameters: {
      contact,
      operation,
      ...(contact === 'moved' && { angle: 0 }),
      ...(contact === 'turned' && { gap: 0 }),
    },
  };
}

/** A family of one user's mesh against itself, slightly moved and turned. `gap` is a share of the part's diagonal. */
export function familyOfPart(name: string, part: ShapeOfType<'polyhedron'>): Family {
  const body = measured({ shape: part, points: part.vertices });
  return {
    name,
    description: `The part ${name} against itself, slightly moved and turned`,
    kind: 'solid',
    stresses: [gapStress, angleStress],
    generate: (random, stress) => againstNudgedCopy(body, random, stress),
  };
}

/** A family of the solids of one STEP file, each met by tools and by its own copy at its planes, axes and cylinders. */
export function familyOfFeatures(name: string, solids: readonly (Body & Features)[]): Family {
  const bodies = solids.map((body) => ({ ...measured(body), contacts: contactsAt(body) }));
  function draft(random: Random, stress: Readonly<Record<string, number>>): Draft {
    const body = random.pick(bodies);
    if (body.contacts.length === 0 || random.chance(NUDGED_SHARE)) return againstNudgedCopy(body, random, stress);
    const [contact, operandOf] = random.pick(body.contacts);
    const gap = random.sign() * stress.gap * body.size + 0;
    const operand = operandOf({ random, part: original, size: body.size, gap });
    const operation = random.pick(operations);
    return {
      case: { model: boolean(operation, original, operand), shapes: { part: body.shape } },
      parameters: { contact, operation, angle: 0 },
    };
  }
  return {
    name,
    description: `The part ${name}, cut, drilled and slid at its own features`,
    kind: 'solid',
    curved: true,
    stresses: [featureGapStress, angleStress],
    generate(random, stress) {
      const drafted = draft(random, stress);
      // These cases travel as a file, which keeps no parameters.
      return { ...drafted, case: { ...drafted.case, tags: [String(drafted.parameters.contact)] } };
    },
  };
}
