import { describe, expect, it } from 'vitest';
import type { Answer, Point, SolidCase } from '../../format/index.js';
import { measuresOf, meshOfAnswer, prepareReference, trueMeasures, trueSide } from '../index.js';
import { box, solidCase } from '../testing/meshes.js';
import { list, plateText, stepText, type PlateOptions, type StepBuilder } from '../testing/step.js';

const bore = { x: 10, y: 15, radius: 5 };
const bored: PlateOptions = { bores: [bore] };
const part = (options: PlateOptions, transform?: object[]) => ({ type: 'step', text: plateText(options), transform });
const drill = (x: number, radius: number, z = -1, height = 12) => ({
  type: 'cylinder',
  radius,
  height,
  transform: [{ translate: [x, 15, z] }],
});
const minus = (...of: object[]) => ({ type: 'difference', of });
const rule = (subject: SolidCase, answer: Partial<Answer>) =>
  prepareReference(subject, { identities: 'never' }).rule({ status: 'ok', tolerance: 1e-7, ...answer });
const isRight = { verdict: expect.stringMatching(/^(pass|tolerated)$/) };

describe('the reference for a model with a part', () => {
  const at = (...translate: number[]) => [{ translate }];
  const askew = [{ rotate: { axis: [3, 1, 2], degrees: 23, about: [20, 15, 5] } }];
  const half = box([12, -50, -50], [90, 50, 50]);
  const wedge = {
    type: 'revolve',
    degrees: 100,
    profile: [
      [
        [2, 0],
        [9, 0, 0.5],
        [9, 6],
        [4, 6],
      ],
    ],
    transform: at(12, 14, 7),
  };
  const lens = {
    type: 'extrude',
    height: 30,
    profile: [
      [
        [0, 0, 0.4],
        [14, 3, -0.1],
      ],
    ],
    transform: at(3, 9, -5),
  };
  const flatPatches = [
    [0, 2, 1, 3],
    [4, 5, 6, 7],
    [0, 1, 4, 5],
    [2, 3, 6, 7],
    [0, 2, 4, 6],
    [1, 3, 5, 7],
  ].map((corners) => {
    const [a, b, c, d] = corners.map((i) => [i & 1 ? 20 : 8, i & 2 ? 40 : 13, i & 4 ? 15 : 4]);
    return {
      points: [
        [a, b],
        [c, d],
      ],
    };
  });
  const models: [
    string,
    (plate: (transform?: object[]) => object, other: (own: object, plain: object) => object) => object,
  ][] = [
    ['halved through its bore', (plate) => minus(plate(), half)],
    [
      'drilled askew',
      (plate) => minus(plate(), { ...drill(13, 4, -20, 50), transform: [...at(13, 15, -20), ...askew] }),
    ],
    ['joined to a turned copy', (plate) => ({ type: 'union', of: [plate(), plate(askew)] })],
    ['less a copy slid along its bore', (plate) => minus(plate(), plate(at(0, 0, 3)))],
    ['less a copy slid across its bore', (plate) => minus(plate(), plate(at(3, 0, 0)))],
    [
      'halved and rejoined',
      (plate) => ({ type: 'union', of: [minus(plate(), half), { type: 'intersection', of: [plate(), { ...half }] }] }),
    ],
    ['plugged flush', (plate) => ({ type: 'union', of: [plate(), drill(10, 5, 0, 10)] })],
    [
      'reamed by less than a chord',
      (plate) =>
        minus(plate(), {
          ...drill(10, 5.002),
          transform: [{ rotate: { axis: [0, 0, 1], degrees: 2 } }, ...at(10, 15, -1)],
        }),
    ],
    ['drilled at a tangent to its bore', (plate) => minus(plate(), drill(18, 3))],
    [
      'mirrored, stretched and cut by a sphere',
      (plate) => minus(plate([{ scale: [-1, 0.7, 1.5] }]), { type: 'sphere', radius: 9, transform: at(-14, 9, 12) }),
    ],
    [
      'cut by a torus and a cone',
      (plate) =>
        minus(
          plate(),
          { type: 'torus', major: 6, minor: 2, transform: at(12, 15, 10) },
          { type: 'cone', radius1: 0, radius2: 6, height: 9, transform: at(30, 15, 3) },
        ),
    ],
    ['cut by profiles with arcs', (plate) => minus(plate(), wedge, lens)],
    [
      'cut by patches',
      (plate, other) => minus(plate(), other({ type: 'nurbs', patches: flatPatches }, box([8, 13, 4], [20, 40, 15]))),
    ],
  ];

  it.each(models)('agrees with the one for primitives: %s', (_, model) => {
    const own = trueMeasures(
      solidCase(
        model(
          (transform) => part(bored, transform),
          (shape) => shape,
        ),
      ),
    );
    const plain = (transform?: object[]) => ({ ...minus(box([0, 0, 0], [40, 30, 10]), drill(10, 5)), transform });
    const right = trueMeasures(solidCase(model(plain, (_, shape) => shape)));
    expect(Math.abs(own.volume - right.volume)).toBeLessThanOrEqual(own.volumeError + right.volumeError);
    expect(own.volumeError).toBeLessThan(5e-5 * 12_000);
    expect(Math.abs(own.area - right.area)).toBeLessThanOrEqual(own.areaError + right.areaError);
    expect(own.areaError).toBeLessThan(0.1 * 3800);
    expect(own.centroid).toEqual(right.centroid.map((x) => expect.closeTo(x, 2)));
  });

  it.each<[Point, string]>([
    [[20, 15, 5], 'in'],
    [[10, 15, 5], 'out'],
    [[10 + 5.000001 * 0.6, 15 + 5.000001 * 0.8, 5], 'in'],
    [[10 + 4.999999 * 0.6, 15 + 4.999999 * 0.8, 5], 'out'],
    [[10 + 4.9999 * 0.6, 15 + 4.9999 * 0.8, 10.0001], 'out'],
    [[40.001, 30.001, 10.001], 'out'],
    [[-1, 0, 0], 'out'],
    [[13, 19, 10], 'on'],
  ])('puts %j %s, by the true faces', (point, side) => {
    expect(trueSide(solidCase(part(bored)), point)).toBe(side);
  });

  it('allows a loose edge its looseness, and the rest of the part none', () => {
    const tight = { x: 30, y: 15, radius: 3 };
    const loose = solidCase(part({ bores: [{ ...bore, lift: 0.01 }, tight] }));
    expect(trueSide(loose, [15, 15, 10.015])).toBe('on');
    expect(trueSide(loose, [33, 15, 10.001])).toBe('out');
    for (const lift of [0, 0.01])
      expect(rule(loose, { step: plateText({ bores: [{ ...bore, lift }, tight] }) })).toMatchObject(isRight);
    expect(rule(loose, { step: plateText({ bores: [bore, { ...tight, lift: 0.001 }] }) })).toMatchObject({
      verdict: 'wrong',
      check: 'place',
    });
    expect(rule(loose, { step: plateText({ bores: [bore, { ...tight, x: 30.0001 }] }) })).toMatchObject({
      verdict: 'wrong',
      check: 'place',
    });
  });
});

const second = { x: 30, y: 15, radius: 0.01 };
const right = { bores: [bore, second] };
const subjects: [string, SolidCase][] = [
  ['primitives', solidCase(minus(box([0, 0, 0], [40, 30, 10]), drill(10, 5, 0, 10), drill(30, 0.01, 0, 10)))],
  ['a part', solidCase(minus(part(bored), drill(30, 0.01, 0, 10)))],
];
const faults: [string, PlateOptions][] = [
  ['lacks a pinhole', bored],
  ['has a pinhole too many', { bores: [bore, second, { ...second, y: 25 }] }],
  ['has a flush hole in the wrong place', { bores: [bore, { ...second, x: 30.00001 }] }],
  ['has a bore of the wrong radius', { bores: [{ ...bore, radius: 5.00001 }, second] }],
  ['is too thick', { ...right, max: [40, 30, 10.00001] }],
];

describe.each(subjects)('a B-rep answer to a case of %s', (_, subject) => {
  const step = plateText(right);
  const withFaces = (change: (faces: string[], step: StepBuilder) => string[]) =>
    stepText((builder) => builder.solid(change(builder.plate(right), builder)));
  const over = (builder: StepBuilder, face: string) => builder.add('ORIENTED_FACE', '*', face, '.F.');

  it('passes when it is right, whatever its mesh, and is measured', () => {
    const mesh = { positions: Float64Array.of(NaN), triangles: Uint32Array.of(7) };
    const measures = { volume: expect.closeTo(12_000 - 250.001 * Math.PI, 7), solids: 1 };
    expect(rule(subject, { step, mesh })).toMatchObject({ ...isRight, measures });
    expect(measuresOf({ status: 'ok', step })).toMatchObject(measures);
  });

  it.each(faults)('is wrong when it %s', (_, options) => {
    expect(rule(subject, { step: plateText(options) })).toMatchObject({ verdict: 'wrong', witness: expect.any(Array) });
  });

  it('is excused by its tolerance, up to the cap', () => {
    const thick = (by: number) => plateText({ ...right, max: [40, 30, 10 + by] });
    expect(rule(subject, { step: thick(1e-5), tolerance: 2e-5 })).toMatchObject({
      verdict: 'tolerated',
      deviation: expect.closeTo(1e-5, 7),
    });
    expect(rule(subject, { step: thick(0.1), tolerance: 1 }).verdict).toBe('wrong');
  });

  it.each([
    ['closed', () => withFaces((faces) => faces.slice(1))],
    ['closed', () => plateText({ bores: [{ ...bore, lift: 1e-4 }, second] })],
    ['orientation', () => withFaces((faces, builder) => faces.with(3, over(builder, faces[3])))],
    ['orientation', () => step.replace(/(?<=ADVANCED_FACE.*)\.T\./, '.F.')],
    ['inside-out', () => withFaces((faces, builder) => faces.map((face) => over(builder, face)))],
    ['step', () => step.replace(/#5=.*/, '')],
  ])('is invalid by the check %s', (check, text) => {
    expect(rule(subject, { step: text() })).toMatchObject({ verdict: 'invalid', check });
  });

  it('may be loose faces whose edges are not shared', () => {
    const text = stepText((builder) => {
      const faces = builder.plate(right).map((_, i) => builder.plate(right)[i]);
      return builder.add('SHELL_BASED_SURFACE_MODEL', list([builder.add('OPEN_SHELL', list(faces))]));
    });
    expect(rule(subject, { step: text })).toMatchObject(isRight);
  });

  it('is wrong when it is doubled, or empty', () => {
    expect(
      rule(subject, { step: stepText((builder) => [0, 1].map(() => builder.solid(builder.plate(right)))) }).check,
    ).toBe('volume');
    expect(rule(subject, { step: stepText(() => []) }).check).toBe('volume');
  });

  it('answers for the figures that come with it, and for those that are expected', () => {
    expect(rule(subject, { step, measures: { solids: 2 } }).check).toBe('solids');
    expect(rule(subject, { step, measures: { volume: 11_215 } }).check).toBe('volume');
    expect(rule(subject, { step, valid: false }).check).toBe('valid');
    expect(rule({ ...subject, expect: { solids: 2 } }, { step }).check).toBe('expect-solids');
  });

  it('is drawn with a mesh that the judge itself passes', () => {
    const meshOf = (text: string) => ({ mesh: meshOfAnswer({ status: 'ok', step: text }), chordTolerance: 0.1 });
    expect(rule(subject, meshOf(step))).toMatchObject(isRight);
    expect(rule(subject, meshOf(plateText(bored))).verdict).toBe('wrong');
  });
});

it('takes a ball with a pinhole, whose edges say nothing of its size', () => {
  const [radius, depth] = [1e-4, Math.sqrt(1 - 1e-8)];
  const step = stepText((builder) => {
    const [rim, floor] = [depth, 0.9999].map((z) => builder.circle([0, 0, z], radius));
    return builder.solid([
      builder.face(builder.add('SPHERICAL_SURFACE', builder.frame(), 1), true, [[rim, false]]),
      builder.face(builder.add('CYLINDRICAL_SURFACE', builder.frame(), radius), false, [[rim, true]], [[floor, false]]),
      builder.face(builder.plane([0, 0, 0.9999], [0, 0, 1]), true, [[floor, true]]),
    ]);
  });
  const ball = { type: 'sphere', radius: 1 };
  const pin = { type: 'cylinder', radius, height: 1, transform: [{ translate: [0, 0, 0.9999] }] };
  expect(rule(solidCase(minus(ball, pin)), { step })).toMatchObject(isRight);
  expect(rule(solidCase(ball), { step }).verdict).toBe('wrong');
});

it('holds a B-rep answer to a polyhedral case to the exact reference', () => {
  const subject = solidCase({ type: 'union', of: [box([0, 0, 0], [25, 30, 10]), box([25, 0, 0], [40, 30, 10])] });
  expect(rule(subject, { step: plateText() }).verdict).toBe('pass');
  const unjoined = stepText((step) => [
    step.solid(step.plate({ max: [25, 30, 10] })),
    step.solid(step.plate({ min: [25, 0, 0] })),
  ]);
  expect(rule(subject, { step: unjoined }).verdict).toBe('wrong');
});
