import { describe, expect, it } from 'vitest';
import * as kernel from '../../../index.js';
import { box, countElements, cylinder, difference, measure, readSolid, readStep, writeSolid } from '../../../index.js';
import { TestFile, type Drum } from '../testing/files.js';
import { list, real } from '../write/entities.js';

const { PI, SQRT1_2: W } = Math;

const read = (text: string) => readStep(text, 'part.step').bodies[0].read();

const cylinderOf = (out: TestFile, radius = 1) => out.item('CYLINDRICAL_SURFACE', out.axes(), real(radius));

const turnedAboutZ = (out: TestFile, profile: string) =>
  out.item('SURFACE_OF_REVOLUTION', profile, out.item('AXIS1_PLACEMENT', out.point([0, 0, 0]), '$'));

const raised = (out: TestFile, profile: string) =>
  out.item('SURFACE_OF_LINEAR_EXTRUSION', profile, out.item('VECTOR', out.direction([0, 0, 1]), '7.'));

/** In the plane y = 0, with x outwards and y upwards. */
const upright = (out: TestFile, x: number) => out.axes([x, 0, 0.5], [0, -1, 0]);

function splineCircle(out: TestFile, z: number, first = 0, stretch = 1) {
  const points = Array.from({ length: 9 }, (_, i) => {
    const [angle, radius] = [first + (i * PI) / 4, i % 2 ? 1 / W : 1];
    return out.point([radius * Math.cos(angle), stretch * radius * Math.sin(angle), z]);
  });
  return out.complex(
    `B_SPLINE_CURVE(2,${list(points)},.UNSPECIFIED.,.T.,.F.)`,
    'BEZIER_CURVE()',
    `RATIONAL_B_SPLINE_CURVE(${list(points.map((_, i) => real(i % 2 ? W : 1)))})`,
  );
}

const lemonRadius = Math.sqrt(4 - 0.25) - 1;
/** The integral of (√(4 − z²) + major)² for z from −½ to ½. */
const spindleVolume = (major: number) => PI * (5 - 1 / 12 + 2 * major * (0.5 * Math.sqrt(3.75) + 4 * Math.asin(0.25)));

const spindle = (out: TestFile, major: number) => ({
  radii: [lemonRadius + 1 + major, lemonRadius + 1 + major] as const,
  seam: out.item('CIRCLE', upright(out, major), '2.'),
});

describe('a wall with a seam becomes one face', () => {
  it.each<[string, string, number, (out: TestFile) => Drum]>([
    ['a cylinder', 'cylinder', PI, (out) => ({ wall: cylinderOf(out) })],
    [
      'a cone, on its far nappe',
      'cone',
      (7 * PI) / 3,
      (out) => ({ wall: out.item('CONICAL_SURFACE', out.axes([0, 0, 3]), '1.', real(PI / 4)), radii: [2, 1] }),
    ],
    [
      'an apple',
      'torus',
      spindleVolume(1),
      (out) => ({
        wall: out.item('DEGENERATE_TOROIDAL_SURFACE', out.axes([0, 0, 0.5]), '1.', '2.', '.T.'),
        ...spindle(out, 1),
      }),
    ],
    [
      'a lemon by its flag',
      'torus',
      spindleVolume(-1),
      (out) => ({
        wall: out.item('DEGENERATE_TOROIDAL_SURFACE', out.axes([0, 0, 0.5]), '1.', '2.', '.F.'),
        ...spindle(out, -1),
      }),
    ],
    [
      'a lemon by a negative radius',
      'torus',
      spindleVolume(-1),
      (out) => ({ wall: out.item('TOROIDAL_SURFACE', out.axes([0, 0, 0.5]), '-1.', '2.'), ...spindle(out, -1) }),
    ],
    [
      'a revolved circle that crosses the axis',
      'torus',
      spindleVolume(-1),
      (out) => ({ wall: turnedAboutZ(out, out.item('CIRCLE', upright(out, -1), '2.')), ...spindle(out, -1) }),
    ],
    [
      'a revolved line',
      'cone',
      (7 * PI) / 3,
      (out) => ({ wall: turnedAboutZ(out, out.line([1, 0, 0], [1, 0, 1])), radii: [1, 2] }),
    ],
    [
      'a revolved parabola',
      'nurbs',
      PI * (1 + 1 / 6 + 1 / 80),
      (out) => {
        const seam = out.item('PARABOLA', upright(out, 1), '0.25');
        return { wall: turnedAboutZ(out, seam), seam, radii: [1.25, 1.25] };
      },
    ],
    [
      'a revolved hyperbola',
      'nurbs',
      PI * (1 + 1 / 12),
      (out) => {
        const seam = out.item('HYPERBOLA', upright(out, 0), '1.', '1.');
        return { wall: turnedAboutZ(out, seam), seam, radii: [Math.sqrt(1.25), Math.sqrt(1.25)] };
      },
    ],
    [
      'a revolved polyline',
      'nurbs',
      (7 * PI) / 3,
      (out) => {
        const seam = out.item('POLYLINE', list([1, 2, 1].map((x, i) => out.point([x, 0, i / 2]))));
        return { wall: turnedAboutZ(out, seam), seam };
      },
    ],
    ['an extruded spline circle', 'cylinder', PI, (out) => ({ wall: raised(out, splineCircle(out, 5)) })],
    [
      'an extruded ellipse, with closed splines that start away from their vertices',
      'nurbs',
      PI / 2,
      (out) => ({
        wall: raised(out, out.item('ELLIPSE', out.axes(), '1.', '0.5')),
        rim: (z) => splineCircle(out, z, 2, 0.5),
      }),
    ],
    [
      'an offset cylinder',
      'cylinder',
      PI,
      (out) => ({ wall: out.item('OFFSET_SURFACE', cylinderOf(out, 3), '-2.', '.F.') }),
    ],
    [
      'a trimmed surface that is turned over',
      'cylinder',
      PI,
      (out) => ({
        wall: out.item('RECTANGULAR_TRIMMED_SURFACE', cylinderOf(out), '0.', '6.3', '1.', '0.', '.T.', '.F.'),
        sense: false,
      }),
    ],
    [
      'rims of trimmed curves, one of them backwards',
      'cylinder',
      PI,
      (out) => ({
        wall: cylinderOf(out),
        rim: (z) => {
          const circle = out.item('CIRCLE', out.axes([0, 0, z]), '1.');
          const segments = ['.T.', '.F.'].map((sense) => {
            const bounds = ['(PARAMETER_VALUE(0.))', `(${out.point([-1, 0, z])})`];
            const half = out.item('TRIMMED_CURVE', circle, ...bounds, sense, '.UNSPECIFIED.');
            return out.add('COMPOSITE_CURVE_SEGMENT', '.CONTINUOUS.', sense, half);
          });
          return out.item('COMPOSITE_CURVE', list(segments), '.F.');
        },
      }),
    ],
    [
      'rims that have only pcurves',
      'cylinder',
      PI,
      (out) => {
        const wall = cylinderOf(out);
        const onWall = (z: number) =>
          out.item('DEFINITIONAL_REPRESENTATION', list([out.line([-1, z, 0], [1, 0, 0])]), '$');
        return { wall, rim: (z) => out.item('PCURVE', wall, onWall(z)) };
      },
    ],
  ])('%s', (_, kind, volume, make) => {
    const out = new TestFile();
    const { solid, mended } = read(out.part([out.drum(make(out))]));
    expect(mended).toEqual([]);
    expect(measure(solid).volume).toBeCloseTo(volume, 8);
    expect(countElements(solid)).toMatchObject({ faces: 3, edges: 2 });
    expect(kernel.facesOf(solid).map(({ surface }) => surface.kind)).toEqual([kind, 'plane', 'plane']);
  });

  it('an offset of a spline', () => {
    // The normal of r = 1 + (z − ½)² at z = ½ + s is along (1, −2s), so its offset by ¼ has these radius and height.
    const at = (s: number) => [1 + s * s + 0.25 / Math.hypot(1, 2 * s), 0.5 + s - (0.5 * s) / Math.hypot(1, 2 * s)];
    let end = 0.5;
    for (let round = 0; round < 40; round++) end += 1 - at(end)[1];
    const shares = Array.from({ length: 2001 }, (_, i) => at(end * (i / 1000 - 1)));
    const volume = shares.slice(1).reduce((sum, [r, z], i) => sum + PI * r * shares[i][0] * (z - shares[i][1]), 0);
    const out = new TestFile();
    const parabola = out.item('PARABOLA', upright(out, 1), '0.25');
    const wall = out.item('OFFSET_SURFACE', turnedAboutZ(out, parabola), '0.25', '.F.');
    const seam = out.item(
      'POLYLINE',
      list(shares.filter((_, i) => i % 40 === 0).map(([r, z]) => out.point([r, 0, z]))),
    );
    const { solid } = read(out.part([out.drum({ wall, seam, radii: [at(end)[0], at(end)[0]] })]));
    expect(measure(solid).volume).toBeCloseTo(volume, 4);
  });

  it('in inches and degrees', () => {
    const out = new TestFile();
    const wall = out.item('CONICAL_SURFACE', out.axes(), '1.', '45.');
    const { solid, mended } = read(out.part([out.drum({ wall, radii: [1, 2] })], true));
    expect([measure(solid).volume / 25.4 ** 3, mended]).toEqual([expect.closeTo((7 * PI) / 3, 10), []]);
  });
});

describe('sewing', () => {
  it('makes a polyhedron of a faceted solid', () => {
    const out = new TestFile();
    const { solid, mended } = read(out.part([out.solid(out.cube(), 'FACETED_BREP')]));
    expect([solid.isCurved, measure(solid).volume, mended]).toEqual([false, 1, []]);
  });

  it.each<[string, string, Parameters<TestFile['cube']>[0]]>([
    ['turns a face over', 'turned a face over', (corners, face) => (face === 2 ? corners.reverse() : corners)],
    ['turns a shell', 'inside out', (corners) => corners.reverse()],
    ['closes gaps', 'sewed edges', (corners, face) => corners.map(([x, y, z]) => [x + face * 1e-6, y, z])],
    [
      'cuts an edge where its neighbour has a vertex',
      'sewed edges',
      (corners, face) => (face === 0 ? corners.toSpliced(1, 0, [0, 0.5, 1]) : corners),
    ],
  ])('%s, and says so', (_, note, change) => {
    const out = new TestFile();
    const { solid, mended } = read(out.part([out.solid(out.cube(change))]));
    expect(measure(solid).volume).toBeCloseTo(1, 5);
    expect(countElements(solid)).toEqual({ solids: 1, faces: 6, edges: 12, vertices: 8 });
    expect(mended.map((each) => each.note)).toContainEqual(expect.stringContaining(note));
  });

  it('makes one solid of loose sheets, if the file has no other', () => {
    const out = new TestFile();
    const sheets = out
      .cube()
      .map((face) => out.item('SHELL_BASED_SURFACE_MODEL', list([out.item('OPEN_SHELL', list([face]))])));
    expect(measure(read(out.part(sheets)).solid).volume).toBe(1);
  });

  it('loosens only the edge that needs it, and the solid can be asked and meshed', () => {
    const out = new TestFile();
    const { solid, mended } = read(out.part([out.drum({ wall: cylinderOf(out), radii: [1, 1.01] })]));
    const [tight, loose] = kernel.edgesOf(solid).map(({ tolerance }) => tolerance);
    expect([tight, loose >= 0.01 && loose < 0.02]).toEqual([0, true]);
    expect(mended).toEqual([{ entity: expect.any(Number), note: expect.stringContaining('widened edges') }]);
    expect(kernel.validate(solid.rotate([1, 2, 3], 40)).problems).toEqual([]);
    expect(kernel.classifyPoint(solid, [0, 1.007, 1.003])).toBe('on');
    expect(kernel.classifyPoint(solid, [0, 1.007, 0.003])).toBe('out');
    expect(kernel.triangulate(solid).triangles.length).toBeGreaterThan(0);
  });

  it('turns a wall whose sense disagrees with its loops', () => {
    const out = new TestFile();
    const { solid, mended } = read(out.part([out.drum({ wall: cylinderOf(out), sense: false })]));
    expect([measure(solid).volume, mended[0].note]).toEqual([
      expect.closeTo(PI, 12),
      'turned a face to suit its loops',
    ]);
  });
});

describe('what we write reads back with the same faces', () => {
  const rod = cylinder({ radius: 1, height: 6 }).translate([0, 0, -3]);
  const block = box([-2, -2, -2], [2, 2, 2]);
  const ball = kernel.sphere({ radius: 1.5 });

  it.each([
    ['a drilled block', () => difference(block, rod)],
    ['a hollow block', () => difference(block, ball)],
    ['a torus', () => kernel.torus({ major: 2, minor: 0.5 })],
    ['a cone', () => kernel.cone({ radius1: 1, radius2: 0, height: 2 })],
    ['a ball drilled off centre', () => difference(ball, rod.translate([0.3, 0, 0]))],
    ['two pieces', () => kernel.union(block, ball.translate([5, 0, 0]))],
  ])('%s', (_, make) => {
    const solid = make().rotate([1, 2, 3], 40);
    const bytes = writeSolid(solid, 'step');
    const back = readSolid(bytes);
    expect(readStep(bytes).bodies.flatMap((body) => body.read().mended)).toEqual([]);
    expect(measure(back).volume).toBeCloseTo(measure(solid).volume, 6);
    expect(measure(back).area).toBeCloseTo(measure(solid).area, 6);
    expect(countElements(back).faces).toBe(countElements(solid).faces);
  });
});
