import { describe, expect, it } from 'vitest';
import { drawCase } from '../../../../corpus/drawing/index.js';
import { generateCase } from '../../../../corpus/families/index.js';
import { cuboid, stack } from '../../../../corpus/families/geometry/meshes.js';
import { parseCase, type Answer, type Case } from '../../../../corpus/format/index.js';
import { prepareReference } from '../../../../corpus/judge/index.js';
import { load } from '../index.js';
import { pinnedCase } from '../testing/pinned.js';

const evaluate = load();
const answerTo = async (subject: Case) => evaluate(subject, { mesh: true });

describe.each(['offsets', 'pipes', 'fitting', 'patches', 'interval-solids', 'octrees'])('the family %s', (family) => {
  it('gets right answers from native, which survive JSON and can be drawn', async () => {
    for (let index = 0; index < 12; index++) {
      const subject = parseCase(JSON.parse(JSON.stringify(generateCase(family, 'test', index).case)));
      const answer = await answerTo(subject);
      const stored = { ...answer, payload: answer.payload && JSON.parse(JSON.stringify(answer.payload)) };
      expect(prepareReference(subject).rule(stored), subject.name).toMatchObject({
        verdict: expect.stringMatching(/^(pass|tolerated)$/),
      });
      if (index > 2) continue;
      expect(drawCase(subject)!.layers.every(({ role }) => role === 'input')).toBe(true);
      expect(drawCase(subject, stored)!.layers.length).toBeGreaterThan(1);
      expect(prepareReference(subject).rule({ ...answer, payload: { cells: 3 } })).toMatchObject({
        verdict: 'invalid',
        check: 'form',
      });
    }
  });
});

it('builds a pipe whose flat end all but touches the inside of its own bend', async () => {
  const subject = pinnedCase('pipe-end-by-its-bend');
  expect(prepareReference(subject).rule(await answerTo(subject)).verdict).toBe('tolerated');
});

it.each([
  ['trims the offset of a washer whose circles cross at a very small angle', 'washer-of-crossing-circles'],
  ['ends a tree of half-spaces at a knife edge whose vertices were merged', 'merged-knife-edge'],
  ['does so for a sliver of four faces', 'four-faced-sliver'],
])('%s', async (_, name) => {
  const subject = pinnedCase(name);
  expect(prepareReference(subject).rule(await answerTo(subject)).verdict).toMatch(/^(pass|tolerated)$/);
});

/** A fault is planted in a right answer, given as plain JSON. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Plant = (payload: any, answer: Answer) => unknown;

function plantedIn(job: object, faults: [what: string, check: string, plant: Plant][]) {
  const subject = parseCase({ name: 'planted', ...job });
  const reference = prepareReference(subject);
  let right: Answer | undefined;
  it('accepts the right answer', async () => {
    expect(reference.rule((right ??= await answerTo(subject))).verdict).toMatch(/^(pass|tolerated)$/);
  });
  it.each(faults)('catches %s', async (_, check, plant) => {
    const answer = structuredClone((right ??= await answerTo(subject)));
    answer.payload = JSON.parse(JSON.stringify(answer.payload));
    await plant(answer.payload, answer);
    expect(reference.rule(answer)).toMatchObject({ verdict: expect.stringMatching(/^(wrong|invalid)$/), check });
  });
}

const payloadFor = async (job: object) =>
  (await answerTo(parseCase({ name: 'other', ...job }))).payload as Record<string, unknown>;
const parabola = {
  points: [
    [-1, 1, 0],
    [0, -1, 0],
    [1, 1, 0],
  ],
};

describe('the judge of curve offsets', () => {
  const offset = { curves: [parabola], distance: -0.8, accuracy: 1e-6 };
  plantedIn({ offset }, [
    ['a bound that is not kept', 'bound', (p) => (p.pieces[0].curve.points[7][1] += 1e-5)],
    ['a missed cusp', 'cusps', (p) => p.cusps.pop()],
    ['a false cusp', 'cusps', (p) => p.cusps.push({ curve: 0, t: 0.5, point: [0, 0.8, 0] })],
    ['a missed crossing', 'crossings', (p) => p.crossings.pop()],
    ['a wrong least radius', 'critical-distance', (p) => (p.criticalDistance *= 1.0001)],
    ['a loop left in', 'trimming', (p) => (p.trimmed = [[p.pieces[0].curve]])],
    ['a branch trimmed away', 'trimming', (p) => p.trimmed[0].pop()],
    [
      'the other side',
      'trimming',
      async (p) => p.trimmed.push(...((await payloadFor({ offset: { ...offset, distance: 0.8 } })).trimmed as [])),
    ],
  ]);
});

describe('the judge of profile offsets', () => {
  const ring = (size: number) => [
    {
      points: [
        [-1, -1],
        [1, -1],
        [1, 1],
        [-1, 1],
        [-1, -1],
      ].map(([x, y]) => [x * size, y * size, 0]),
      degree: 1,
      knots: [0, 0, 1, 2, 3, 4, 4],
    },
  ];
  plantedIn({ offset: { profile: [ring(2), ring(1)], distance: 0.3, accuracy: 1e-6 } }, [
    ['a lost hole', 'trimming', (p) => p.loops.pop()],
    ['a torn loop', 'closed', (p) => p.loops[0].pop()],
  ]);
});

describe('the judge of surface offsets', () => {
  const net = [
    [-1, 1],
    [0, -1],
    [1, 1],
  ];
  const surface = { points: net.map(([x, xx]) => net.map(([y, yy]) => [x, y, yy - xx / 2])) };
  plantedIn({ offset: { surface, distance: 0.8, accuracy: 1e-2 } }, [
    ['a bound that is not kept', 'bound', (p) => (p.errorBound /= 1000)],
    ['missed ridges', 'ridges', (p) => (p.ridges = [])],
    ['a missed self-intersection', 'crossings', (p) => (p.crossings = [])],
    ['a false self-intersection', 'crossings', (p) => (p.crossings[0][0].uv[0][1] += 0.1)],
  ]);
});

describe('the judge of pipes', () => {
  const stretch =
    (axis: number, by: number): Plant =>
    (_, { mesh }) =>
      mesh!.positions.forEach((x, i, all) => (all[i] = i % 3 === axis ? x * by : x));
  plantedIn({ pipe: { spine: parabola, radius: 0.4, accuracy: 0.01 } }, [
    ['a safe radius that is too large', 'safe-radius', (p) => (p.safeRadius *= 1.001)],
    ['one that is too small', 'safe-radius', (p) => (p.safeRadius *= 0.999)],
    ['a sound pipe declined', 'degenerate', (p) => (p.built = false)],
    ['a flattened pipe', 'place', stretch(2, 0.95)],
    [
      'a hole',
      'closed',
      (_, answer) => (answer.mesh = { ...answer.mesh!, triangles: answer.mesh!.triangles.slice(3) }),
    ],
  ]);
});

describe('the judge of pipes that touch themselves', () => {
  const points = [
    [-1.5, -1, -0.2],
    [0, 0, -0.2],
    [1.2, 1.2, 0],
    [0, 2.4, 0],
    [-1.2, 1.2, 0],
    [0, 0, 0.2],
    [1.5, -1, 0.2],
  ];
  plantedIn(
    { pipe: { spine: { points, degree: 3, knots: [0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4] }, radius: 0.3, accuracy: 0.02 } },
    [
      [
        'a kernel that looks only at curvature',
        'safe-radius',
        (p) => Object.assign(p, { safeRadius: 0.6, kind: 'local', at: [2, 2] }),
      ],
      ['a pipe built through itself', 'degenerate', (p) => (p.built = true)],
    ],
  );
});

describe('the judge of swept profiles', () => {
  const pipe = {
    spine: parabola,
    profile: [
      [
        [0.3, 0.1],
        [-0.3, 0.1],
        [-0.3, -0.1],
        [0.3, -0.1],
      ],
    ],
    across: [0, 0, 1],
    accuracy: 0.005,
  };
  plantedIn({ pipe }, [
    [
      'a turned frame',
      'place',
      async (_, answer) =>
        (answer.mesh = (await answerTo(parseCase({ name: 'turned', pipe: { ...pipe, across: [0.1, 0.05, 1] } }))).mesh),
    ],
  ]);
});

describe('the judge of fits', () => {
  const points = Array.from({ length: 20 }, (_, i) => [i / 5, Math.sin(i / 3) + 0.01 * Math.sin(i * i), 0]);
  describe('through the points', () => {
    plantedIn({ fit: { points, fair: 0.01 } }, [
      ['a missed point', 'points', (p) => (p.curve.points[5][1] += 1e-9)],
      ['parameters out of order', 'order', (p) => p.parameters.reverse()],
      ['too much movement', 'movement', (p) => (p.faired.points[5][2] += 0.011)],
      ['no fairing', 'fairing', (p) => (p.faired = p.curve)],
      ['a wrong plot', 'plot', (p) => p.plot.forEach((sample: { curvature: number }) => (sample.curvature *= 1.01))],
      [
        'a plot with no signs',
        'plot',
        (p) => p.plot.forEach((sample: { curvature: number }) => (sample.curvature = Math.abs(sample.curvature))),
      ],
    ]);
  });
  describe('by least squares', () => {
    plantedIn({ fit: { points, controlPoints: 6 } }, [
      ['a fit that could be better', 'least-squares', (p) => (p.curve.points[2][1] += 1e-6)],
    ]);
  });
  describe('of a surface', () => {
    plantedIn(
      { fit: { grid: [0, 1, 2, 3, 4].map((z) => points.slice(0, 8).map(([x, y]) => [x, y * z, z])), accuracy: 0.05 } },
      [['a missed point', 'points', (p) => (p.surface.points[0][0][1] += 0.2)]],
    );
  });
});

describe('the judge of patches', () => {
  const edits = [{ smooth: true }, { splitEdge: [0, 1], at: 0.4 }];
  plantedIn(
    {
      patches: {
        ...stack(5, [
          [1, 0],
          [1, 1],
        ]),
        edits,
      },
    },
    [
      ['a kink between patches', 'tangent-plane', (p) => (p.gregory[0].points[3][2] += 1e-4)],
      ['a missing patch', 'filled', (p) => p.gregory.pop()],
      ['a split that changes the curve', 'in-step', (p) => (p.edges.at(-1).points[1][0] += 1e-6)],
      ['a convex corner called reflex', 'degenerate', (p) => (p.reflex = { face: 0, vertex: p.faces[0][0] })],
      ['a false crease', 'crease', (p) => (p.edges[0].crease = true)],
      ['a wrong Coons patch', 'coons', (p) => (p.coons[0].points[1][1][0] += 1e-6)],
      [
        'a lost edit',
        'topology',
        (p) => (p.faces = p.faces.map((face: number[]) => face.filter((vertex) => vertex < 10))),
      ],
    ],
  );
});

describe('the judge of patches, on a prism with a dent', () => {
  const { vertices, faces } = stack(5, [
    [1, 0],
    [1, 1],
  ]);
  const dented = vertices.map(([x, y, z], i) => (i % 5 === 0 ? [0, 0, z] : [x, y, z]));
  plantedIn({ patches: { vertices: dented, faces, edits: [] } }, [
    ['a reflex corner passed over', 'degenerate', (p) => delete p.reflex],
    ['the wrong corner', 'degenerate', (p) => (p.reflex.vertex += 1)],
  ]);
});

describe('the judge of covers', () => {
  const { vertices, faces } = cuboid([0, 0, 0], [1, 1, 0.3]);
  const triangles = faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);
  const post = (low: number, high: number) => ({ min: [0.2, 0.2, low], max: [0.3, 0.3, high] });
  plantedIn({ cover: { vertices, triangles, size: 0.6 } }, [
    ['a missing box', 'C1', (p) => p.boxes.pop()],
    ['a box across two sheets', 'C2', (p) => p.boxes.push(post(-0.1, 0.4))],
    ['boxes that meet inside the solid', 'C3', (p) => p.boxes.push(post(-0.1, 0.2), post(0.1, 0.4))],
    ['a false failure', 'C2', (p) => (p.failure = { condition: 'C2', boxes: [0], near: [0, 0, 0] })],
    [
      'a true failure that could have been avoided',
      'gave-up',
      (p) => (p.failure = { condition: 'C2', boxes: [p.boxes.push(post(-0.1, 0.4)) - 1], near: [0.25, 0.25, 0] }),
    ],
    ['a wrong genus', 'topology', (p) => p.topology.genus++],
  ]);
});

describe('the judge of octrees', () => {
  const of = [
    { type: 'box', min: [-1, -1, -1], max: [0, 1, 0.7] },
    { type: 'box', min: [0, -1, -1], max: [1, 1, 0.7] },
  ];
  plantedIn(
    {
      octree: {
        solid: { type: 'union', of },
        min: [-2, -2, -2],
        side: 4,
        depth: 3,
        points: [
          [0, 0, 0],
          [1, 0, 0],
        ],
      },
    },
    [
      ['a partial cell taken as empty', 'cells', (p) => (p.ofResult.cells = p.ofResult.cells.replace('?', '0'))],
      ['a full cell taken as empty', 'cells', (p) => (p.ofOperands.cells = p.ofOperands.cells.replace('1', '0'))],
      ['a tree that decides nothing', 'tightness', (p) => (p.ofResult = { cells: '?', volume: [0, 64] })],
      ['bounds that are not those of the cells', 'volume', (p) => (p.voxelVolume[0] += 0.125)],
      ['a shared face taken for boundary', 'membership', (p) => (p.membership[0] = 'on')],
      ['a boundary point taken as inside', 'membership', (p) => (p.membership[1] = 'in')],
      ['a lost half-space', 'half-spaces', (p) => p.halfSpaces.of.pop()],
    ],
  );
});
