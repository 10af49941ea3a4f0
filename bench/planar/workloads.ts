import { Random } from '../../corpus/families/random.js';
import { operations, type Point, type Shape, type SolidCase, type TransformStep } from '../../corpus/format/index.js';

type Model = Pick<SolidCase, 'model' | 'shapes'>;

const cube = (half: number): Shape => ({ type: 'box', min: [-half, -half, -half], max: [half, half, half] });

const turn = (random: Random, degrees = random.between(0, 180)): TransformStep => ({
  rotate: { axis: random.direction(), degrees },
});

const ball = (random: Random, radius: number, segments: number, centre: Point): Shape => ({
  type: 'sphere',
  radius,
  segments,
  transform: [turn(random), { translate: centre }],
});

function cubePairs(random: Random): Model[] {
  return Array.from({ length: 300 }, (_, i): Model => {
    const offset: Point = i % 2 === 0 ? [0, 0, 0] : random.point(0.3);
    const turned: Shape = { ...cube(0.5), transform: [turn(random, random.logScale(1e-6, 45)), { translate: offset }] };
    return { model: { type: operations[i % 3], of: [cube(0.5), turned] } };
  });
}

/** A sphere of n segments has about n² triangles. */
export function twoSpheres(random: Random, segments: number): Model {
  const of = [ball(random, 1, segments, [0, 0, 0]), ball(random, 1, segments, random.point(0.6))];
  return { model: { type: 'union', of } };
}

function manySpheres(random: Random): Model {
  return { model: { type: 'union', of: Array.from({ length: 100 }, () => ball(random, 0.3, 24, random.point(1))) } };
}

/** A cube less the square bars of three levels of a Menger sponge. */
function menger(): Model {
  const bars: Shape[] = [];
  const drill = (u: number, v: number, side: number): void => {
    const third = side / 3;
    for (let axis = 0; axis < 3; axis++) {
      const corner = (along: number, offset: number): Point => {
        const coordinates = [along, u + offset, v + offset];
        return [coordinates[axis], coordinates[(axis + 1) % 3], coordinates[(axis + 2) % 3]];
      };
      bars.push({ type: 'box', min: corner(-1, third), max: corner(28, 2 * third) });
    }
    if (third === 1) return;
    for (let cell = 0; cell < 9; cell++) {
      if (cell !== 4) drill(u + third * (cell % 3), v + third * Math.floor(cell / 3), third);
    }
  };
  drill(0, 0, 27);
  return { model: { type: 'difference', of: [{ type: 'box', min: [0, 0, 0], max: [27, 27, 27] }, ...bars] } };
}

export function plate(random: Random, rows: number, columns = rows): Model {
  const holes = Array.from({ length: rows * columns }, (_, i): Shape => {
    const translate: Point = [(i % rows) + 0.5, Math.floor(i / rows) + 0.5, -1];
    return { type: 'cylinder', radius: random.between(0.25, 0.4), height: 3, segments: 32, transform: [{ translate }] };
  });
  return { model: { type: 'difference', of: [{ type: 'box', min: [0, 0, 0], max: [rows, columns, 1] }, ...holes] } };
}

/** The places of a ball cutter that spirals down into a block, in the order in which they are cut. */
export function millingPath(random: Random, cuts: number): Shape[] {
  return Array.from({ length: cuts }, (_, i) => {
    const [angle, depth] = [0.1 * i, i / cuts];
    const radius = 0.2 + 0.6 * depth;
    return ball(random, 0.2, 16, [
      radius * Math.cos(angle),
      radius * Math.sin(angle),
      1 - 0.0025 * Math.min(i, 150 + i / 4),
    ]);
  });
}

function milling(random: Random): Model {
  const cut = (part: Shape, tool: Shape): Shape => ({ type: 'difference', of: [part, tool] });
  return { model: millingPath(random, 150).reduce(cut, cube(1)) };
}

/** The iterated intersection of Hoffmann, Hopcroft and Karasick (1987). */
function chain(steps: number): Model {
  const shapes: Record<string, Shape> = { s0: cube(0.5) };
  for (let step = 0; step < steps; step++) {
    const axis: Point = [Number(step % 3 === 0), Number(step % 3 === 1), Number(step % 3 === 2)];
    const last: Shape = { type: 'ref', name: `s${step}` };
    shapes[`s${step + 1}`] = {
      type: 'intersection',
      of: [last, { ...last, transform: [{ rotate: { axis, degrees: 45 } }] }],
    };
  }
  return { model: { type: 'ref', name: `s${steps}` }, shapes };
}

/** The eight workloads. Each case is tagged with the name of the one that it belongs to. */
export function planarWorkloads(seed: string): SolidCase[] {
  const random = new Random(seed);
  const workloads: Record<string, Model[]> = {
    'cube-pairs': cubePairs(random),
    'spheres-20k': [twoSpheres(random, 100)],
    'spheres-200k': [twoSpheres(random, 316)],
    'many-spheres': [manySpheres(random)],
    'menger-3': [menger()],
    'plate-400-holes': [plate(random, 20)],
    'milling-150': [milling(random)],
    'chain-12': [chain(12)],
  };
  return Object.entries(workloads).flatMap(([tag, models]) =>
    models.map((model, i) => ({ name: `${tag}-${i}`, tags: [tag], ...model })),
  );
}
