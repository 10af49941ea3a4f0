import { isBoolean } from '../../format/index.js';
import type { Answer, BooleanShape, Operation, Shape, SolidCase, TransformStep } from '../../format/index.js';
import { measureTriangles, Surface } from '../mesh/surface.js';
import type { JudgeOptions } from '../reference.js';
import { checkNumbers } from './form.js';
import { heldChord, heldTolerance, scaleOf } from './scale.js';
import { figure, type Fault } from './truth.js';

/** Volumes that must cancel: those of the first list against those of the second. */
const laws: [statement: string, left: string[], right: string[]][] = [
  ['|A∪B| + |A∩B| = |A| + |B|', ['union', 'intersection'], ['first', 'second']],
  ['|A−B| + |A∩B| = |A|', ['difference', 'intersection'], ['first']],
  ['|A∪B| = |B∪A|', ['union'], ['swapped-union']],
  ['|A∩B| = |B∩A|', ['intersection'], ['swapped-intersection']],
  ['moving both operands rigidly keeps the volume', ['own'], ['moved']],
];

/** Further operations on a case's two operands, whose volumes must agree with one another. They need no reference. */
export class Identities {
  readonly companions: SolidCase[];
  private readonly roles: string[];

  private constructor(
    private readonly subject: SolidCase,
    private readonly root: BooleanShape,
  ) {
    const [first, ...others] = root.of;
    const second: Shape =
      others.length === 1 ? others[0] : { type: root.type === 'intersection' ? root.type : 'union', of: others };
    const { transform } = root;
    const pair = (type: Operation, a: Shape, b: Shape): Shape => ({
      type,
      of: [a, b],
      ...(transform && { transform }),
    });
    const { size } = scaleOf({ ...subject, model: { ...root, transform: [] } });
    const motion: TransformStep[] = [
      { rotate: { axis: [2, -3, 6], degrees: 37 } },
      { translate: [size, -size / 2, size / 4] },
    ];
    const swappable = root.type === 'intersection' ? root.type : 'union';
    const models: Record<string, Shape> = {
      first: andThen(first, transform),
      second: andThen(second, transform),
      union: pair('union', first, second),
      intersection: pair('intersection', first, second),
      [`swapped-${swappable}`]: pair(swappable, second, first),
      moved: pair(root.type, andThen(first, motion), andThen(second, motion)),
    };
    this.roles = Object.keys(models).filter((role) => role !== root.type);
    const { name, shapes, tolerance } = subject;
    const shared = { ...(shapes && { shapes }), ...(tolerance !== undefined && { tolerance }) };
    this.companions = this.roles.map((role) => ({ name: `${name} (${role})`, model: models[role], ...shared }));
  }

  static of(subject: SolidCase, { identities = 'sample' }: JudgeOptions): Identities | undefined {
    if (identities === 'never' || !isBoolean(subject.model)) return undefined;
    return identities === 'always' || isSampled(subject.name) ? new Identities(subject, subject.model) : undefined;
  }

  /** A companion without an `ok` answer is left out: that is no fault of this case's answer. */
  check(own: Answer, answers: readonly Answer[]): Fault | undefined {
    const volumes = new Map(
      this.roles.map((role, i) => [role, answers[i] && volumeOf(this.companions[i], answers[i])]),
    );
    volumes.set('own', volumeOf(this.subject, own)).set(this.root.type, volumes.get('own'));
    for (const [statement, left, right] of laws) {
      const terms = [...left, ...right].flatMap((role) => volumes.get(role) ?? []);
      if (terms.length < left.length + right.length) continue;
      const imbalance = Math.abs(terms.reduce((sum, { volume }, i) => sum + (i < left.length ? volume : -volume), 0));
      const allowed = terms.reduce((sum, { doubt }) => sum + doubt, 0);
      if (imbalance <= allowed) continue;
      const figures = [...left, ...right].map((role, i) => `${role} ${terms[i].volume}`).join(', ');
      const reason = `"${statement}" fails by ${figure(imbalance)}, where ${figure(allowed)} is allowed (${figures})`;
      return { verdict: 'wrong', check: 'identity', reason };
    }
    return undefined;
  }
}

function andThen(shape: Shape, steps: readonly TransformStep[] = []): Shape {
  return steps.length === 0 ? shape : { ...shape, transform: [...(shape.transform ?? []), ...steps] };
}

function isSampled(name: string): boolean {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ (hash >>> 13) ^ name.charCodeAt(i), 0x9e3779b1);
  return hash >>> 27 === 0;
}

/** An answer's volume, and how far its tolerance lets that be from the truth. */
function volumeOf(subject: SolidCase, answer: Answer): { volume: number; doubt: number } | undefined {
  if (answer.status !== 'ok') return undefined;
  const scale = scaleOf(subject);
  const distance = heldTolerance(subject, answer, scale) + scale.rounding;
  const { volume, area = 0 } = answer.measures ?? {};
  if (volume !== undefined)
    return Number.isFinite(volume + area) ? { volume, doubt: distance * (2 * scale.area + area) } : undefined;
  if (!answer.mesh || checkNumbers(answer, answer.mesh)) return undefined;
  const mesh = measureTriangles(new Surface(answer.mesh).triangles);
  return {
    volume: mesh.volume,
    doubt: (distance + heldChord(answer, scale)) * (2 * scale.area + mesh.area) + mesh.volumeError,
  };
}
