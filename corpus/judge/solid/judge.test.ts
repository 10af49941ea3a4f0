import { describe, expect, test } from 'vitest';
import { Random } from '../../families/index.js';
import { applyMatrix, matrixOf, type Answer, type Point, type SolidCase } from '../../format/index.js';
import { measuresOf, prepareReference, trueMeasures, trueSide } from '../index.js';
import {
  answerOf,
  box,
  boxSoup,
  fan,
  gridSoup,
  mapSoup,
  moveVertex,
  poke,
  rule,
  solidCase,
  turnedOver,
  type Soup,
} from '../testing/meshes.js';

const unit = box([0, 0, 0], [1, 1, 1]);
const within = (p: Point, min: Point, max: Point) => p.every((x, k) => x > min[k] && x < max[k]);

// A block with a notch, a cavity, a hole a thousandth wide and a fin a millionth thick.
const notch: [Point, Point] = [
  [3, 3, 3],
  [4, 4, 4],
];
const cavity: [Point, Point] = [
  [1, 1, 1],
  [2, 2, 2],
];
const hole: [Point, Point] = [
  [3, 1, 0],
  [3.001, 1.001, 4],
];
const fin: [Point, Point] = [
  [4, 1, 1],
  [4.001, 1.000001, 1.001],
];
const block: [Point, Point] = [
  [0, 0, 0],
  [4, 4, 4],
];
const part = solidCase({
  type: 'union',
  of: [{ type: 'difference', of: [block, notch, cavity, hole].map(([min, max]) => box(min, max)) }, box(...fin)],
});

function partSoup({ cut = [notch, cavity, hole], added = [fin] } = {}): Soup {
  const corners = [block, notch, cavity, hole, fin, ...cut, ...added].flat();
  const cuts = [0, 1, 2].map((k) => [...new Set(corners.map((corner) => corner[k]))].sort((a, b) => a - b));
  const inAny = (p: Point, boxes: [Point, Point][]) => boxes.some((each) => within(p, ...each));
  return gridSoup(cuts, (p) => inAny(p, added) || (within(p, ...block) && !inAny(p, cut)));
}

const right = partSoup();
const tiny = (at: number, size: number) => boxSoup([at, at, at], [at + size, at + size, at + size]);
const onTop = right.findIndex((triangle) => triangle.every(([x, y, z]) => z === 4 && x <= 1 && y <= 1));
const withPoke = (weights: number[], lift?: Point) => right.toSpliced(onTop, 1, ...poke(right[onTop], weights, lift));
const sheet = (corners: Point[]) => [...fan(corners), ...turnedOver(fan(corners))];
const rightMeasures = trueMeasures(part);

describe('a planted fault is caught', () => {
  const faults: [string, Soup, string, string?, Partial<Answer>?][] = [
    ['a coordinate that is not a number', moveVertex(right, [0, 0, 0], [NaN, 0, 0]), 'invalid', 'finite'],
    ['a missing triangle', right.slice(1), 'invalid', 'closed'],
    [
      'a crack of one part in 1e12',
      right.with(0, mapSoup([right[0]], ([x, y, z]) => [x - 1e-12, y, z])[0]),
      'invalid',
      'closed',
    ],
    ['one triangle turned over', right.with(0, right[0].toReversed()), 'invalid', 'orientation'],
    ['the whole solid inside out', turnedOver(right), 'invalid', 'inside-out'],
    ['the whole solid twice', [...right, ...right], 'invalid', 'doubled'],
    [
      'a cavity that faces the wrong way',
      [...partSoup({ cut: [notch, hole] }), ...boxSoup(...cavity)],
      'invalid',
      'doubled',
    ],
    ['a speck that is inside out', [...right, ...turnedOver(tiny(5, 1e-5))], 'invalid', 'inside-out'],
    ['a vertex pulled through the far wall', moveVertex(right, [1, 1, 1], [-0.5, 0.3, 0.4]), 'invalid', 'crossing'],
    ['an empty result', [], 'wrong', 'volume'],
    ['a filled cavity', partSoup({ cut: [notch, hole] }), 'wrong', 'volume'],
    ['a filled pinhole', partSoup({ cut: [notch, cavity] }), 'wrong', 'volume'],
    ['a missing fin of volume 1e-12', partSoup({ added: [] }), 'wrong', 'place'],
    ['a stray speck of volume 1e-15', [...right, ...tiny(5, 1e-5)], 'wrong', 'place'],
    ['a bubble of volume 1e-15', [...right, ...turnedOver(tiny(0.5, 1e-5))], 'wrong', 'place'],
    [
      'a stray sheet outside',
      [
        ...right,
        ...sheet([
          [5, 0, 0],
          [5, 1, 0],
          [5, 0, 1],
        ]),
      ],
      'wrong',
      'place',
    ],
    [
      'a stray sheet inside',
      [
        ...right,
        ...sheet([
          [0.5, 2.5, 0.2],
          [0.5, 3.5, 0.2],
          [0.5, 2.5, 0.8],
        ]),
      ],
      'wrong',
      'place',
    ],
    [
      'a second skin on a face',
      [
        ...right,
        ...sheet([
          [0.2, 0.2, 0],
          [0.8, 0.2, 0],
          [0.2, 0.8, 0],
        ]),
      ],
      'wrong',
      'area',
    ],
    [
      'a lid of no thickness on the pinhole',
      [
        ...right,
        ...sheet([
          [2.9, 0.9, 4],
          [3.2, 0.9, 4],
          [2.9, 1.2, 4],
        ]),
      ],
      'wrong',
      'area',
    ],
    ['a corner moved by three times the tolerance', moveVertex(right, [0, 0, 0], [-3e-9, 0, 0]), 'wrong', 'place'],
    ['a dent of ten times the tolerance', withPoke([0.3, 0.3], [0, 0, -1e-8]), 'wrong', 'place'],
    ['a fold within a face', withPoke([0.55, 0.55]), 'wrong'],
    ['a shift by five times the tolerance', mapSoup(right, ([x, y, z]) => [x + 5e-9, y, z]), 'wrong', 'place'],
    [
      'rounding to single precision',
      mapSoup(right, ([x, y, z]) => [Math.fround(x), Math.fround(y), Math.fround(z)]),
      'wrong',
    ],
    ['the mirror image', turnedOver(mapSoup(right, ([x, y, z]) => [y, x, z])), 'wrong'],
    ['a misreported volume', right, 'wrong', 'volume', { measures: { volume: rightMeasures.volume * (1 + 1e-7) } }],
    ['a misreported area', right, 'wrong', 'area', { measures: { area: rightMeasures.area * (1 + 1e-6) } }],
    ['a misreported centroid', right, 'wrong', 'centroid', { centroid: [2, 2, 2] }],
    ['a misreported count of solids', right, 'wrong', 'solids', { measures: { solids: 2 } }],
    [
      'a large error under a vast tolerance',
      mapSoup(right, ([x, y, z]) => [x, y, z * 1.01]),
      'wrong',
      undefined,
      { tolerance: 1e9 },
    ],
  ];

  test('but the answer in which they are planted passes', () => {
    expect(rule(part, right)).toMatchObject({ verdict: 'pass', measures: { solids: 1 } });
  });

  test.each(faults)('%s', (_, soup, verdict, check, rest) => {
    const ruling = rule(part, soup, rest);
    expect(ruling).toMatchObject({ verdict, ...(check && { check }) });
    expect(ruling.reason).toMatch(/\d|NaN/);
  });

  test('an index out of range, or no mesh', () => {
    const answer = answerOf(right);
    answer.mesh!.triangles[4] = 1e6;
    expect(prepareReference(part).rule(answer)).toMatchObject({ verdict: 'invalid', check: 'mesh' });
    expect(prepareReference(part).rule({ status: 'ok' })).toMatchObject({ verdict: 'invalid', check: 'mesh' });
  });

  test('a mirror image with the right volume, area and centroid', () => {
    const arms = [box([-2, -1, 0], [2, 1, 1]), box([1, 1, 0], [2, 2, 1]), box([-2, -2, 0], [-1, -1, 1])];
    const cuts = [
      [-2, -1, 1, 2],
      [-2, -1, 1, 2],
      [0, 1],
    ];
    const mirrored = gridSoup(cuts, ([x, y]) => Math.abs(y) < 1 || x * y < -2);
    expect(rule(solidCase({ type: 'union', of: arms }), mirrored)).toMatchObject({ verdict: 'wrong', check: 'place' });
  });

  test('the wall between two cubes that share a face exactly', () => {
    const pair = solidCase({ type: 'union', of: [unit, box([0, 0, 0], [1, 1, 1], [{ translate: [1, 0, 0] }])] });
    const ruling = rule(pair, [...boxSoup([0, 0, 0], [1, 1, 1]), ...boxSoup([1, 0, 0], [2, 1, 1])]);
    expect(ruling).toMatchObject({ verdict: 'wrong', check: 'area' });
    expect(ruling.witness![0]).toBe(1);
  });

  test('a misreported area or count of solids, though the result is a sliver', () => {
    const sliver = solidCase({ type: 'difference', of: [unit, box([-1, -1, 1e-10], [2, 2, 2])] });
    const checkOn = (measures: Answer['measures']) =>
      rule(sliver, boxSoup([0, 0, 0], [1, 1, 1e-10]), { measures }).check;
    expect([{ area: 2, solids: 1 }, { area: 2.1 }, { area: 1.9 }, { solids: 2 }].map(checkOn)).toEqual([
      undefined,
      'area',
      'area',
      'solids',
    ]);
  });

  test('detail lost beside a distant operand', () => {
    const model = {
      type: 'difference',
      of: [unit, box([0, 0, 0.9999999], [0.5, 1, 2]), box([1e9, 0, 0], [1e9 + 1, 1, 1])],
    };
    expect(rule(solidCase(model), boxSoup([0, 0, 0], [1, 1, 1])).verdict).toBe('wrong');
  });

  test('with the size and place of the deviation', () => {
    const ruling = rule(part, moveVertex(right, [0, 0, 0], [-3e-6, 0, 0]));
    expect(ruling.deviation! / 3e-6).toBeCloseTo(1, 6);
    expect(ruling.witness).toEqual([-3e-6, 0, 0]);
  });
});

describe('a right answer is not blamed', () => {
  test.each([1, 2, 3, 4])('however it is triangulated (seed %i)', (seed) => {
    const random = new Random(`triangulation ${seed}`);
    const share = () => random.pick([0, 1e-15, 1e-9, 0.25, random.between(0, 0.5)]);
    const soup = right.flatMap((triangle) => (random.chance(0.5) ? poke(triangle, [share(), share()]) : [triangle]));
    expect(
      rule(
        part,
        soup.sort(() => random.sign()),
      ).verdict,
    ).toBe('pass');
  });

  test.each([
    ['an edge', [1, 1, 0], 2],
    ['a vertex', [1, 1, 1], 2],
  ] as const)('when two solids share only %s', (_, [x, y, z], solids) => {
    const subject = solidCase(
      { type: 'union', of: [unit, box([x, y, z], [x + 1, y + 1, z + 1])] },
      { expect: { solids } },
    );
    const soup = [...boxSoup([0, 0, 0], [1, 1, 1]), ...boxSoup([x, y, z], [x + 1, y + 1, z + 1])];
    expect(rule(subject, soup).verdict).toBe('pass');
    const doubled = answerOf(soup);
    const keys = soup.flat().map(String);
    const shared = {
      ...doubled,
      mesh: { ...doubled.mesh!, triangles: Uint32Array.from(keys, (key) => keys.indexOf(key)) },
    };
    expect(prepareReference(subject).rule(shared).verdict).toBe('pass');
  });

  test.each([
    ['a gap', 1e-12, 'pass', 'tolerated'],
    ['an overlap', -1e-12, 'tolerated', 'pass'],
  ])('whether it keeps or heals %s below its tolerance', (_, gap, apart, joined) => {
    const subject = solidCase({ type: 'union', of: [unit, box([1 + gap, 0, 0], [2, 1, 1])] });
    expect(rule(subject, [...boxSoup([0, 0, 0], [1, 1, 1]), ...boxSoup([1 + gap, 0, 0], [2, 1, 1])]).verdict).toBe(
      apart,
    );
    expect(rule(subject, boxSoup([0, 0, 0], [2, 1, 1])).verdict).toBe(joined);
  });

  test('when it drops a sheet below its tolerance, but only then', () => {
    const thin = (thickness: number) =>
      solidCase({ type: 'difference', of: [unit, box([-1, -1, thickness], [2, 2, 2])] });
    expect(rule(thin(1e-9), []).verdict).toBe('tolerated');
    expect(rule(thin(1e-8), []).verdict).toBe('wrong');
    expect(rule({ ...thin(1e-8), tolerance: 1e-6 }, []).verdict).toBe('tolerated');
  });

  test('when it is off by less than it declares', () => {
    const ruling = rule(part, moveVertex(right, [0, 0, 0], [-3e-9, 0, 0]), { tolerance: 1e-8 });
    expect(ruling).toMatchObject({ verdict: 'tolerated', tolerance: 1e-8 });
  });

  test.each([
    [1e-6, 0],
    [1e6, 0],
    [1, 1e8],
  ])('at size %d and %d from the origin, with no tolerance', (scale, far) => {
    const transform = [
      { rotate: { axis: [1, 2, 3] as Point, degrees: 40 } },
      { scale },
      { translate: [far, -far, far] as Point },
    ];
    const soup = transform.reduce(
      (moved, step) => mapSoup(moved, (point) => applyMatrix(matrixOf([step]), point)),
      right,
    );
    expect(rule(solidCase({ ...part.model, transform }), soup, { tolerance: 0 }).verdict).toBe('pass');
  });

  test('beside a needle triangle', () => {
    const transform = [{ rotate: { axis: [0.06, -0.52, 0.85] as Point, degrees: 78.316 } }];
    const plate = mapSoup(boxSoup([0, 0, 0], [1, 1, 1e-9]), (point) => applyMatrix(matrixOf(transform), point));
    expect(rule(solidCase(box([0, 0, 0], [1, 1, 1e-9], transform)), plate, { tolerance: 0 }).verdict).toBe('pass');
  });
});

describe('expected answers', () => {
  const cube = boxSoup([0, 0, 0], [1, 1, 1]);

  test.each([
    [{ volume: 1.0000005, area: 6, solids: 1 }, undefined],
    [{ volume: 1.00001 }, 'expect-volume'],
    [{ volume: 1.00001, area: 6.001, within: { volume: 1e-4 } }, 'expect-area'],
    [{ solids: 2 }, 'expect-solids'],
    [{ faces: 7 }, 'expect-faces'],
    [{ edges: 13 }, undefined],
  ])('%j', (expected, check) => {
    expect(rule(solidCase(unit, { expect: expected }), cube, { measures: { faces: 6 } }).check).toBe(check);
  });
});

describe('identities', () => {
  const subject = solidCase({ type: 'difference', of: [box([0, 0, 0], [2, 1, 1]), box([1, -1, -1], [3, 2, 2])] });
  const reference = prepareReference(subject, { identities: 'always' });
  const honest = reference.companions.map((each): Answer => ({
    status: 'ok',
    measures: { volume: trueMeasures(each as SolidCase).volume },
  }));
  const own = answerOf(boxSoup([0, 0, 0], [1, 1, 1]));

  test('hold for right volumes, and are not broken by a companion that fails to answer', () => {
    expect(reference.rule(own, honest).verdict).toBe('pass');
    expect(reference.rule(own, honest.with(0, { status: 'timeout' })).verdict).toBe('pass');
  });

  test.each(reference.companions.map(({ name }, index) => [name, index] as const))(
    'catch a wrong volume for %s',
    (_, index) => {
      const off: Answer = { status: 'ok', measures: { volume: honest[index].measures!.volume! + 1e-4 } };
      expect(reference.rule(own, honest.with(index, off))).toMatchObject({ verdict: 'wrong', check: 'identity' });
    },
  );

  test('are asked of about one case in 32', () => {
    const sampled = Array.from(
      { length: 3200 },
      (_, i) => prepareReference({ ...subject, name: `cubes/1/${i}` }).companions,
    );
    expect(sampled.filter((companions) => companions.length > 0).length / 100).toBeCloseTo(1, 0);
  });
});

test('a status other than ok is the verdict', () => {
  expect(prepareReference(part).rule({ status: 'refused', reason: 'no' })).toEqual({
    verdict: 'refused',
    reason: 'no',
  });
});

test('measures that an answer leaves out come from its mesh', () => {
  const hollow = [
    ...boxSoup([0, 0, 0], [3, 3, 3]),
    ...turnedOver(boxSoup([1, 1, 1], [2, 2, 2])),
    ...boxSoup([3, 3, 0], [4, 4, 1]),
  ];
  expect(measuresOf(answerOf(hollow, { measures: { faces: 18 } }))).toEqual({
    volume: expect.closeTo(27, 12),
    area: 66,
    solids: 2,
    faces: 18,
  });
});

test('points are placed in the true solid', () => {
  expect([trueSide(part, [0.5, 0.5, 0.5]), trueSide(part, [1.5, 1.5, 1.5]), trueSide(part, [0, 1, 3])]).toEqual([
    'in',
    'out',
    'on',
  ]);
});
