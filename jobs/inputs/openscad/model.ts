import { CaseError, cosSin, determinant, limits, parseCase } from '../../../corpus/format/index.js';
import type { Operation, Point, Point2, Shape, TransformStep } from '../../../corpus/format/index.js';
import { isMeshPath } from '../meshes.js';
import { Arguments, pointOf } from './arguments.js';
import { linearExtrusion, rotationalExtrusion } from './extrusions.js';
import type { Call } from './parse.js';
import { combineRegions, hullOfRegions, mapRegion, regionOfRings, type Region } from './regions.js';
import { combined, hullOf, moved, sphereProfile } from './shapes.js';

/** Closes and checks the faces of a `polyhedron`, as those of a mesh file. */
export type MendFaces = (vertices: Point[], faces: number[][], line: number) => Shape;

/** What a statement makes. With neither, it is empty. */
interface Geometry {
  readonly solid?: Shape;
  readonly region?: Region;
}

/** The 2D shapes of one file may have this many points in all. */
const MOST_POINTS = 2_000_000;

const GROUPS = new Set(['group', 'union', 'color', 'render']);

const READ =
  'cube, sphere, cylinder, polyhedron, square, circle, polygon, multmatrix, union, difference, intersection, hull, ' +
  'linear_extrude, rotate_extrude, import, group, color and render';

/** The solid of a flattened model. Each `import` is left as a `file` shape. */
export function modelOf(calls: readonly Call[], file: string, mend: MendFaces): Shape {
  const root = rootOf(calls);
  const builder = new Builder(file, mend);
  const { solid, region } = operate('union', builder.childrenOf(root ? [{ ...root, modifiers: '' }] : calls));
  if (solid) return solid;
  throw new CaseError(
    region ? 'the model is a 2D shape, and a case needs a solid: extrude it' : 'the model is empty',
    [],
    { file },
  );
}

/** The first statement that is marked `!` stands for the whole model. */
function rootOf(calls: readonly Call[]): Call | undefined {
  for (const call of calls) {
    const root = call.modifiers.includes('*') ? undefined : call.modifiers.includes('!') ? call : rootOf(call.children);
    if (root) return root;
  }
  return undefined;
}

/** The first child that has any geometry says whether this is 2D or 3D, and those of the other kind count as empty. */
function operate(operation: Operation | 'hull', children: readonly Geometry[]): Geometry {
  if (children.find(({ solid, region }) => solid ?? region)?.solid) {
    const solids = children.map(({ solid }) => solid);
    return { solid: operation === 'hull' ? hullOf(solids) : combined(operation, solids) };
  }
  const regions = children.map(({ region = [] }) => region);
  if (regions.length === 0) return {};
  return flat(operation === 'hull' ? hullOfRegions(regions) : combineRegions(operation, regions));
}

const flat = (region: Region): Geometry => (region.length > 0 ? { region } : {});

class Builder {
  private points = 0;

  constructor(
    private readonly file: string,
    private readonly mend: MendFaces,
  ) {}

  /** `%` marks what is only shown and `*` what is switched off. `#` changes only the colour. */
  childrenOf(calls: readonly Call[]): Geometry[] {
    return calls.filter(({ modifiers }) => !/[%*]/.test(modifiers)).map((call) => this.build(call));
  }

  private build(call: Call): Geometry {
    const { name } = call;
    const args = new Arguments(call, this.file);
    const children = () => this.childrenOf(call.children);
    if (GROUPS.has(name)) return operate('union', children());
    if (name === 'difference' || name === 'intersection' || name === 'hull') return operate(name, children());
    if (name === 'multmatrix') return transformed(operate('union', children()), args);
    if (name === 'linear_extrude' || name === 'rotate_extrude') {
      const { region } = operate(
        'union',
        children().filter(({ solid }) => !solid),
      );
      const extrude = name === 'linear_extrude' ? linearExtrusion : rotationalExtrusion;
      return checked(region && extrude(region, args), args);
    }
    if (name === 'square' || name === 'circle' || name === 'polygon') {
      const rings = ringsOf(args);
      if ((this.points += rings.flat().length) > MOST_POINTS)
        args.fail(`the 2D shapes are over the limit of ${MOST_POINTS} points`);
      return flat(name === 'polygon' ? regionOfRings(rings) : rings.map((ring) => [ring]));
    }
    return checked(this.primitive(args), args);
  }

  private primitive(args: Arguments): Shape | undefined {
    switch (args.call.name) {
      case 'cube': {
        const [[x0, x1], [y0, y1], [z0, z1]] = sidesOf(args, 3);
        return x1 > x0 && y1 > y0 && z1 > z0 ? { type: 'box', min: [x0, y0, z0], max: [x1, y1, z1] } : undefined;
      }
      case 'sphere': {
        args.allowOnly('r');
        const radius = args.number('r', 1);
        const segments = args.fragments(radius);
        return radius > 0 ? { type: 'revolve', profile: [sphereProfile(radius, segments)], segments } : undefined;
      }
      case 'cylinder':
        return cylinderOf(args);
      case 'polyhedron': {
        args.allowOnly('points faces');
        const points = args.rows('points', 2).map(([x, y, z = 0]): Point => [x, y, z]);
        // OpenSCAD's faces run clockwise seen from outside.
        const faces = args.indices('faces', points.length).flatMap((face) => (face.length > 2 ? [face.reverse()] : []));
        return faces.length > 0 ? this.mend(points, faces, args.call.line) : undefined;
      }
      case 'import': {
        const path = args.get('file');
        if (typeof path !== 'string' || !isMeshPath(path))
          return args.fail(`only a mesh can be imported, and ${JSON.stringify(path ?? '')} is none`);
        return args.flag('center') ? args.fail('"center" is not read') : { type: 'file', path };
      }
      default:
        return args.fail(`this operation is not read; those that are: ${READ}`);
    }
  }
}

/** Whatever the case format refuses is put down to the statement that made it. */
function checked(solid: Shape | undefined, args: Arguments): Geometry {
  try {
    if (solid) parseCase({ name: args.call.name, model: solid });
    return { solid };
  } catch (error) {
    if (error instanceof CaseError) args.fail(error.problem);
    throw error;
  }
}

function sidesOf(args: Arguments, dimensions: number): [number, number][] {
  args.allowOnly('size center');
  return args.vector('size', dimensions, 1).map((size) => (args.flag('center') ? [-size / 2, size / 2] : [0, size]));
}

function cylinderOf(args: Arguments): Shape | undefined {
  args.allowOnly('h r r1 r2 center');
  const [height, radius] = [args.number('h', 1), args.number('r', 1)];
  const [radius1, radius2] = [args.number('r1', radius), args.number('r2', radius)];
  if (height <= 0 || Math.min(radius1, radius2) < 0 || radius1 + radius2 === 0) return undefined;
  const segments = args.fragments(Math.max(radius1, radius2));
  const shape: Shape =
    radius1 === radius2
      ? { type: 'cylinder', radius: radius1, height, segments }
      : { type: 'cone', radius1, radius2, height, segments };
  return moved(shape, args.flag('center') ? [{ translate: [0, 0, -height / 2] }] : []);
}

function ringsOf(args: Arguments): Point2[][] {
  if (args.call.name === 'square') {
    const [[x0, x1], [y0, y1]] = sidesOf(args, 2);
    return x1 > x0 && y1 > y0 ? [[pointOf([x0, y0]), pointOf([x1, y0]), pointOf([x1, y1]), pointOf([x0, y1])]] : [];
  }
  if (args.call.name === 'circle') {
    args.allowOnly('r');
    const radius = args.number('r', 1);
    const length = args.fragments(radius);
    return radius > 0
      ? [Array.from({ length }, (_, i) => pointOf(cosSin((360 * i) / length).map((part) => radius * part)))]
      : [];
  }
  args.allowOnly('points paths');
  const points = args.rows('points', 2).map(pointOf);
  if (points.length > limits.profilePoints)
    args.fail(`has ${points.length} points; the limit is ${limits.profilePoints}`);
  const paths = args.indices('paths', points.length);
  return paths.length > 0 ? paths.map((path) => path.map((index) => points[index])) : [points];
}

function transformed({ solid, region }: Geometry, args: Arguments): Geometry {
  const name = args.get('m') ? 'm' : '0';
  args.allowOnly(name);
  // OpenSCAD removes an object whose matrix is not finite.
  if ([args.get(name)].flat(2).some((entry) => typeof entry === 'number' && !Number.isFinite(entry))) return {};
  const rows = args.rows(name, 4);
  if (rows.length < 3) args.fail('needs a matrix of 3 or 4 rows');
  const m = rows.slice(0, 3).flatMap((row) => row.slice(0, 4).map((entry) => entry / (rows[3]?.[3] || 1) + 0));
  if (region) return flat(mapRegion(region, [m[0], m[1], m[3], m[4], m[5], m[7]]));
  return determinant(m) === 0 ? {} : { solid: moved(solid, stepsOf(m)) };
}

function stepsOf(m: readonly number[]): TransformStep[] {
  const keepsAxes = m.every((entry, i) => i % 4 === 3 || entry === Number(i % 5 === 0));
  if (!keepsAxes) return [{ matrix: [...m] }];
  return m[3] === 0 && m[7] === 0 && m[11] === 0 ? [] : [{ translate: [m[3], m[7], m[11]] }];
}
