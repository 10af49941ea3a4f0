import { describe, expect, it } from 'vitest';
import type { Point } from '../../format/index.js';
import { JudgeError, trueMeasures, trueSide } from '../index.js';
import { solidCase } from '../testing/meshes.js';
import { flag, list, plateText, StepBuilder, stepText, type Use } from '../testing/step.js';
import { BrepAnswer } from './answer.js';

const { PI, sqrt, asinh, acos } = Math;
const partCase = (text: string, body?: number) => solidCase({ type: 'step', text, body });

/** Both ways of measuring: as an operand, by its mesh and the gap behind that; and as an answer, along its edges. */
function expectMeasures(text: string, volume: number, area: number): void {
  const measures = trueMeasures(partCase(text));
  expect(Math.abs(measures.volume - volume)).toBeLessThanOrEqual(measures.volumeError);
  expect(measures.volumeError).toBeLessThan(1e-5 * volume);
  expect(measures.area / area).toBeCloseTo(1, 7);
  expect(BrepAnswer.read(text)).toMatchObject({
    measures: {
      volume: expect.closeTo(volume, 6 - Math.log10(volume)),
      area: expect.closeTo(area, 6 - Math.log10(area)),
    },
  });
}

const pointLoop = (step: StepBuilder, at: Point) => step.add('VERTEX_LOOP', step.vertex(at));

/** A wall about z between two circles, and the discs that close it. */
function drum(step: StepBuilder, wall: string, [lower, upper]: number[], height: number): string {
  const rims = [step.circle([0, 0, 0], lower), step.circle([0, 0, height], upper)];
  return step.solid([
    step.face(wall, true, [[rims[0], true]], [[rims[1], false]]),
    step.face(step.plane([0, 0, 0], [0, 0, 1]), false, [[rims[0], false]]),
    step.face(step.plane([0, 0, height], [0, 0, 1]), true, [[rims[1], true]]),
  ]);
}

/** The region between a curve from (x, y) to (x, -y) and its chord, raised by 2. */
function prism(step: StepBuilder, [x, y]: number[], curveAt: (z: number) => string): string {
  const [arcs, chords] = [
    [0, 2].map((z) =>
      step.edge([x, y, z], [x, -y, z], step.add('TRIMMED_CURVE', curveAt(z), '()', '()', '.F.', '.CARTESIAN.')),
    ),
    [0, 2].map((z) => step.edge([x, -y, z], [x, y, z])),
  ];
  const [first, second] = [y, -y].map((side) => step.edge([x, side, 0], [x, side, 2]));
  const wall = (edges: string[], up: string, down: string): Use[] => [
    [edges[0], true],
    [up, true],
    [edges[1], false],
    [down, false],
  ];
  return step.solid([
    step.face(
      step.add('SURFACE_OF_LINEAR_EXTRUSION', curveAt(0), step.vector([0, 0, 1])),
      false,
      wall(arcs, second, first),
    ),
    step.face(step.plane([x, 0, 0], [1, 0, 0]), true, wall(chords, first, second)),
    step.face(step.plane([0, 0, 0], [0, 0, -1]), true, [
      [arcs[0], false],
      [chords[0], false],
    ]),
    step.face(step.plane([0, 0, 2], [0, 0, 1]), true, [
      [arcs[1], true],
      [chords[1], true],
    ]),
  ]);
}

/** A closed rational tube of radius 3 and height 4. */
function splineTube(step: StepBuilder): string {
  const ring = [0, 1, 2, 3, 4, 5, 6, 7, 0].map((i) => [
    Math.round(Math.cos((i * PI) / 4)),
    Math.round(Math.sin((i * PI) / 4)),
  ]);
  const net = ring.map(([x, y]) => list([0, 4].map((z) => step.point([3 * x, 3 * y, z]))));
  const weights = ring.map((_, i) => list(i % 2 ? [Math.SQRT1_2, Math.SQRT1_2] : [1, 1]));
  return step.addRaw(
    `(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,${list(net)},.UNSPECIFIED.,.T.,.F.,.F.)` +
      `B_SPLINE_SURFACE_WITH_KNOTS((3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.)` +
      `RATIONAL_B_SPLINE_SURFACE(${list(weights)})REPRESENTATION_ITEM('')SURFACE())`,
  );
}

describe("the judge's reading of surfaces", () => {
  it('takes planes, and a cylinder without a seam', () => {
    expectMeasures(plateText({ bores: [{ x: 10, y: 15, radius: 5 }] }), 12_000 - 250 * PI, 3800 + 50 * PI);
  });

  it('takes a cone in inches and degrees, with a loop of one vertex at its apex', () => {
    const build = (step: StepBuilder) => {
      const rim = step.circle([0, 0, 1], 1);
      const cone = step.add('CONICAL_SURFACE', step.frame(), 0, 45);
      const base = step.face(step.plane([0, 0, 1], [0, 0, 1]), true, [[rim, true]]);
      return step.solid([step.face(cone, true, [[rim, false]], pointLoop(step, [0, 0, 0])), base]);
    };
    expectMeasures(
      stepText(build, { inches: true, degrees: true }),
      (25.4 ** 3 * PI) / 3,
      25.4 ** 2 * PI * (1 + sqrt(2)),
    );
  });

  it.each([true, false])('tells the two sides of a circle on a sphere apart (upper: %s)', (upper) => {
    const text = stepText((step) => {
      const rim = step.circle([0, 0, 3], 4);
      const cap = step.face(step.add('SPHERICAL_SURFACE', step.frame(), 5), true, [[rim, upper]]);
      return step.solid([cap, step.face(step.plane([0, 0, 3], [0, 0, 1]), !upper, [[rim, !upper]])]);
    });
    const height = upper ? 2 : 8;
    expectMeasures(text, (PI * height ** 2 * (15 - height)) / 3, PI * (10 * height + 16));
  });

  it('takes a torus without edges', () => {
    const text = stepText((step) =>
      step.solid([step.face(step.add('TOROIDAL_SURFACE', step.frame(), 5, 1), true, pointLoop(step, [6, 0, 0]))]),
    );
    expectMeasures(text, 10 * PI * PI, 20 * PI * PI);
  });

  it.each([1, -1])('takes either sheet of a torus that crosses its axis (side: %i)', (side) => {
    const text = stepText((step) => {
      const torus = step.add('DEGENERATE_TOROIDAL_SURFACE', step.frame(), 3, 5, flag(side > 0));
      return step.solid([step.face(torus, true, pointLoop(step, [0, 0, 4]))]);
    });
    const [centre, angle] = [3 * side, acos(-0.6 * side)];
    const volume = PI * (8 * (centre ** 2 + 25) - 128 / 3 + 2 * centre * (25 * angle - 4 * centre));
    expectMeasures(text, volume, 20 * PI * (centre * angle + 4));
  });

  it('takes a closed rational spline, and an offset of it', () => {
    expectMeasures(
      stepText((step) => drum(step, splineTube(step), [3, 3], 4)),
      36 * PI,
      42 * PI,
    );
    const offset = (step: StepBuilder) => step.add('OFFSET_SURFACE', splineTube(step), 0.5, '.F.');
    expectMeasures(
      stepText((step) => drum(step, offset(step), [3.5, 3.5], 4)),
      49 * PI,
      52.5 * PI,
    );
  });

  it('takes a revolved Bézier curve that ends on its axis', () => {
    const text = stepText((step) => {
      const poles = (
        [
          [0, 0, 0],
          [0.5, 0, 0],
          [1, 0, 1],
        ] as const
      ).map((point) => step.point(point));
      const curve = step.add('BEZIER_CURVE', 2, list(poles), '.UNSPECIFIED.', '.F.', '.F.');
      const bowl = step.add('SURFACE_OF_REVOLUTION', curve, step.add('AXIS1_PLACEMENT', step.point([0, 0, 0]), '$'));
      const rim = step.circle([0, 0, 1], 1);
      return step.solid([
        step.face(bowl, true, [[rim, false]]),
        step.face(step.plane([0, 0, 1], [0, 0, 1]), true, [[rim, true]]),
      ]);
    });
    expectMeasures(text, PI / 2, PI + (PI * (5 ** 1.5 - 1)) / 6);
  });

  it('takes an extruded parabola, and a trimmed curve that runs against its basis', () => {
    const text = stepText((step) => prism(step, [1, 2], (z) => step.add('PARABOLA', step.frame([0, 0, z]), 1)));
    expectMeasures(text, 16 / 3, 16 / 3 + 8 + 4 * (sqrt(2) + asinh(1)));
  });

  it('takes a hyperbola', () => {
    const text = stepText((step) =>
      prism(step, [1.25, 0.75], (z) => step.add('HYPERBOLA', step.frame([0, 0, z]), 1, 1)),
    );
    expect(trueMeasures(partCase(text)).volume).toBeCloseTo(2 * (1.25 * 0.75 - Math.LN2), 6);
  });

  it('takes a faceted B-rep, whose faces need not state their planes', () => {
    const corners: Point[] = [
      [0, 0, 0],
      [3, 0, 0],
      [0, 3, 0],
      [0, 0, 3],
    ];
    const text = stepText((step) => {
      const loops = [
        [0, 2, 1],
        [0, 1, 3],
        [1, 2, 3],
        [0, 3, 2],
      ].map((ring) => step.add('POLY_LOOP', list(ring.map((i) => step.point(corners[i])))));
      return step.add(
        'FACETED_BREP',
        step.shell(loops.map((loop) => step.add('FACE', list([step.add('FACE_OUTER_BOUND', loop, '.T.')])))),
      );
    });
    expectMeasures(text, 4.5, 13.5 + 4.5 * sqrt(3));
  });
});

describe("the judge's reading of parts", () => {
  it.each([true, false])('takes a void away, whichever way it is turned (%s)', (turn) => {
    const text = stepText((step) => {
      const hollow = step.add(
        'ORIENTED_CLOSED_SHELL',
        '*',
        step.shell(step.plate({ min: [1, 1, 1], max: [3, 3, 3] })),
        flag(turn),
      );
      return step.add('BREP_WITH_VOIDS', step.shell(step.plate()), list([hollow]));
    });
    expect(trueMeasures(partCase(text)).volume).toBeCloseTo(11_992, 2);
    expect(trueSide(partCase(text), [2, 2, 2])).toBe('out');
  });

  it('mends a face that is turned over', () => {
    const turned = (step: StepBuilder) => (face: string, i: number) =>
      i === 6 ? step.add('ORIENTED_FACE', '*', face, '.F.') : face;
    const text = stepText((step) => step.solid(step.plate({ bores: [{ x: 10, y: 15, radius: 5 }] }).map(turned(step))));
    expect(trueMeasures(partCase(text)).volume).toBeCloseTo(12_000 - 250 * PI, 1);
  });

  it('counts bodies depth first, each in its place and in its own units', () => {
    const step = new StepBuilder();
    const product = (shape: string) => [step.product(shape), shape];
    const cube = () => step.solid(step.plate({ max: [1, 1, 1] }));
    const map = step.addRaw(`REPRESENTATION_MAP(${step.frame()},${step.shape([cube()])})`);
    const top = product(step.shape([step.add('MAPPED_ITEM', map, step.frame([0, 0, -7]))]));
    const [pair, inch] = [product(step.shape([])), product(step.shape([cube()], { inches: true }))];
    step.place(top, pair, step.frame([100, 0, 0], [0, 0, 1], [0, 1, 0]));
    step.place(pair, inch, step.frame());
    step.place(pair, inch, step.frame([25.4, 0, 0]));
    const centres = [
      [87.3, 12.7, 12.7],
      [87.3, 38.1, 12.7],
      [0.5, 0.5, -6.5],
    ];
    centres.forEach((centre, i) =>
      expect(trueMeasures(partCase(step.text, i + 1)).centroid).toEqual(centre.map((x) => expect.closeTo(x, 4))),
    );
    const union = trueMeasures(partCase(step.text));
    expect(union.volume).toBeCloseTo(2 * 25.4 ** 3 + 1, 1);
    expect(union.area).toBeCloseTo(10 * 25.4 ** 2 + 6, 2);
    expect(() => trueMeasures(partCase(step.text, 4))).toThrow('it has 3 solids, and no solid 4');
  });

  it('reads lines that are broken anywhere, with any ending and in any case', () => {
    const text = plateText()
      .replaceAll('\n', '')
      .replace(/(?<=DATA;).*/, (data) => data.replace(/\/\*.*\*\//, '').replace(/.{7}/g, '$&\r\n'));
    expectMeasures(text.toLowerCase(), 12_000, 3800);
  });

  it.each([
    ['a missing instance', (text: string) => text.replace(/^#1=.*/m, ''), /refers to #1, which is missing/],
    ['an unknown surface', (text: string) => text.replace('=PLANE(', '=BLEND_SURFACE('), /#\d+ is a BLEND_SURFACE/],
    [
      'a direction of no length',
      (text: string) => text.replace('(0,0,-1)', '(0,0,0)'),
      /#\d+ is a direction of no length/,
    ],
    ['another format', () => 'solid cube', /does not begin with ISO-10303-21/],
  ])('gives no verdict on a part with %s, and says why', (_, damage, message) => {
    const measure = () => trueMeasures(partCase(damage(plateText())));
    expect(measure).toThrow(JudgeError);
    expect(measure).toThrow(message);
  });

  it('refuses an assembly that holds itself', () => {
    const step = new StepBuilder();
    const [top, loop] = [0, 1].map(() => step.shape([])).map((shape) => [step.product(shape), shape]);
    step.place(top, loop, step.frame());
    step.place(loop, loop, step.frame());
    expect(() => trueMeasures(partCase(step.text))).toThrow('holds itself');
  });
});
