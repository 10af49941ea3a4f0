import type { CoverCase } from '../../format/geometry/cover-case.js';
import { along } from '../../judge/space/vectors.js';
import type { Family } from '../family.js';
import { anyTurn, coordinateAxes, turn } from '../parts.js';
import type { Random } from '../random.js';
import { range } from './curves.js';
import { cuboid, placed, pyramid, stack, together, torus, type Polygons } from './meshes.js';

type Job = CoverCase['cover'];
type Bounds = NonNullable<Job['boxes']>[number];

const cube = cuboid([0, 0, 0], [1, 1, 1]);

/** Any turn, or one so small that faces all but lie in the walls of boxes. */
const turned = (random: Random, model: Polygons): Polygons =>
  placed(model, [random.pick([anyTurn(random), anyTurn(random), turn(random.direction(), random.small(1e-9, 1))])]);

const plain = (random: Random): Polygons =>
  turned(
    random,
    random.pick([
      cube,
      pyramid(random.integer(3, 6), 1.4),
      torus(random.integer(4, 7), random.integer(3, 5), 0.4),
      stack(random.integer(4, 7), [
        [0.5, 0],
        [0.9, 0.5],
        [0.6, 1],
        [0.8, 1.5],
      ]),
      together(cube, {
        ...cuboid([0.3, 0.3, 0.3], [0.7, 0.7, 0.7]),
        faces: cube.faces.map((face) => face.toReversed()),
      }),
    ]),
  );

function trianglesOf({ vertices, faces }: Polygons): Pick<Job, 'vertices' | 'triangles'> {
  return {
    vertices,
    triangles: faces.flatMap((face) =>
      face.slice(2).map((last, i): Job['triangles'][number] => [face[0], face[i + 1], last]),
    ),
  };
}

/** A slab round each face of the unit cube: a cover that meets the conditions. */
function slabsRoundCube(margin: number): Bounds[] {
  const [low, high] = [-margin, 1 + margin];
  return coordinateAxes.flatMap((axis) => [
    { min: [low, low, low], max: along([high, high, high], axis, -1) },
    { min: along([low, low, low], axis, 1), max: [high, high, high] },
  ]);
}

/**
 * A box round each corner, edge and face of the unit cube. If they are `graded`, thinner and shorter in that order, the
 * cover meets the conditions. If not, the boxes of two faces meet within the cube, away from its boundary.
 */
function boxesRoundCube(margin: number, graded: boolean): Bounds[] {
  const cells = range(27)
    .filter((k) => k !== 13)
    .map((k) => [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)]);
  return cells.map((cell) => {
    const half = graded ? margin / 2 ** cell.filter((i) => i === 1).length : margin;
    const inset = graded ? 1.5 * half : margin / 2;
    const spans = [
      [-half, half],
      [inset, 1 - inset],
      [1 - half, 1 + half],
    ];
    const [x, y, z] = cell.map((i) => spans[i]);
    return { min: [x[0], y[0], z[0]], max: [x[1], y[1], z[1]] };
  });
}

const jobs: Record<string, (random: Random, gap: number, size: number) => Job> = {
  plain: (random, _, size) => ({ ...trianglesOf(plain(random)), size }),
  /** Parallel faces `gap` apart. */
  slot: (random, gap, size) => ({
    ...trianglesOf(together(cube, cuboid([1 + Math.max(gap, 2e-8), random.decimal(-0.5, 0.5), 0.2], [2, 1.2, 0.9]))),
    size,
  }),
  /** Edges or corners that are `gap` apart, or that touch. */
  pinch(random, gap, size) {
    const [low, z] = [1 + (gap < 2e-8 ? 0 : gap), random.chance(0.5)];
    const pair = together(cube, cuboid([low, low, z ? low : 0], [2, 2, z ? 2 : 1]));
    return { ...trianglesOf(z ? turned(random, pair) : pair), size };
  },
  /** Each triangle has vertices of its own, shaken; the gap allowed may or may not span them. */
  gappy(random, gap, size) {
    const { vertices, triangles } = trianglesOf(plain(random));
    const width = Math.min(1e-3, Math.max(gap, 1e-10));
    const corners = triangles.flat().map((vertex) => along(vertices[vertex], random.direction(), width / 2));
    return {
      vertices: corners,
      triangles: triangles.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2]),
      size,
      gap: width * random.pick([1.001, 1.001, 2, 0.7]),
    };
  },
  /** Boxes to check: sound, or with one taken away, stretched across the cube, or pushed `gap` from a wall's place. */
  given(random, gap) {
    const margin = random.decimal(0.05, 0.3);
    const boxes = random.chance(0.4) ? slabsRoundCube(margin) : boxesRoundCube(margin, random.chance(0.7));
    const index = random.integer(0, boxes.length - 1);
    const nudge = random.sign() * Math.max(gap, 1e-10);
    const changed = random.pick<Job['boxes']>([
      boxes,
      boxes.toSpliced(index, 1),
      boxes.with(index, {
        min: along(boxes[index].min, [1, 0, 0], -1.5),
        max: along(boxes[index].max, [1, 0, 0], 1.5),
      }),
      [...boxes, { min: [0.4, 0.4, 1 + Math.min(nudge, 0.04)], max: [0.6, 0.6, 1.5] } as const],
      [
        ...boxes,
        { min: [0.45, 0.45, 0.5 - Math.abs(nudge)], max: [0.55, 0.55, 1.01] } as const,
        { min: [0.45, 0.45, -0.01], max: [0.55, 0.55, 0.5 + 2 * nudge] } as const,
      ],
    ]);
    return { ...trianglesOf(cube), boxes: changed };
  },
};

export const intervalSolids: Family = {
  name: 'interval-solids',
  description:
    'Box covers of boundaries whose sheets all but touch, of models with gaps, and covers that break a condition',
  kind: 'cover',
  stresses: [
    { name: 'gap', min: 1e-10, max: 0.1, scale: 'log', special: { value: 0, chance: 0.05 } },
    { name: 'size', min: 0.3, max: 2, scale: 'log' },
  ],
  generate(random, { gap, size }) {
    const contact = random.pick([...Object.keys(jobs), 'gappy']);
    return { case: { cover: jobs[contact](random, gap, size) }, parameters: { contact } };
  },
};
