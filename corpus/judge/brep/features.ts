import { applyMatrix, type Matrix, type Point } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { boxOfPoints, transformBox, type Box } from '../space/box.js';
import { minus, norm, normalize } from '../space/vectors.js';
import { pointAlong } from './curves.js';
import { coordinatesIn, frameAt, type Frame } from './frame.js';
import { roughBox } from './solid.js';
import { StepError } from './step/part21.js';
import { readStep } from './step/read-shells.js';
import { Lathe, Plane } from './surfaces.js';
import type { FaceDefinition, Shell } from './topology.js';

/** A face of a part that lies on a plane, or on a surface about an axis. */
export interface Feature {
  /** A rigid map from the face's own coordinates, in which it lies in z = 0, or about the z axis. */
  frame: Matrix;
  /** The box round the face's edges, in those coordinates. */
  min: Point;
  max: Point;
}

/** What a family needs of one placed solid, to aim at it. */
export interface Features {
  /** Its vertices, and two corners of a rough box round it. */
  points: Point[];
  planes: Feature[];
  /** Of cylinders, cones, tori and spheres. */
  axes: Feature[];
  cylinders: (Feature & { radius: number })[];
}

/** A full circle gives its four extremes. */
const sharesOfEdge = [0, 0.25, 0.5, 0.75, 1];

const cornersOf = ([x0, y0, z0, x1, y1, z1]: Box): [Point, Point] => [
  [x0, y0, z0],
  [x1, y1, z1],
];

/** A placement also turns the file's units into millimetres. */
const placedVector = (matrix: Matrix, vector: Point): Point =>
  applyMatrix(matrix.with(3, 0).with(7, 0).with(11, 0), vector);

function featureOf({ loops }: FaceDefinition, own: Frame, matrix: Matrix): Feature {
  const [origin, axis] = [applyMatrix(matrix, own.origin), normalize(placedVector(matrix, own.z))];
  const frame = frameAt(origin, axis, placedVector(matrix, own.x));
  const onEdges = loops.flat().flatMap(({ edge }) => sharesOfEdge.map((share) => pointAlong(edge, share)));
  const local = onEdges.map((point) => coordinatesIn(frame, applyMatrix(matrix, point)));
  const [min, max] = cornersOf(boxOfPoints(local.length > 0 ? local : [[0, 0, 0]]));
  return { frame: [0, 1, 2].flatMap((k) => [frame.x[k], frame.y[k], frame.z[k], origin[k]]), min, max };
}

function featuresOfBody(shells: readonly Shell[], matrix: Matrix): Features {
  const points = cornersOf(transformBox(roughBox(shells), matrix));
  const found: Features = { points, planes: [], axes: [], cylinders: [] };
  for (const face of shells.flatMap(({ faces }) => faces)) {
    const { surface, loops } = face;
    for (const { edge } of loops.flat()) found.points.push(applyMatrix(matrix, edge.start));
    if (!(surface instanceof Plane || surface instanceof Lathe)) continue;
    const feature = featureOf(face, surface.frame, matrix);
    found[surface instanceof Plane ? 'planes' : 'axes'].push(feature);
    if (surface instanceof Plane || surface.poles.length > 0 || surface.ranges[1].period) continue;
    // With no pole and no second period, it is a cylinder.
    const radius = norm(placedVector(matrix, minus(surface.jet(0, 0).point, surface.frame.origin)));
    if (feature.max[2] > feature.min[2]) found.cylinders.push({ ...feature, radius });
  }
  return found;
}

/** For each placed solid of a STEP file, in order. Nothing is meshed, so it is quick. Throws a `JudgeError`. */
export function featuresOfPart(text: string): Features[] {
  try {
    const bodies = readStep(text).filter(({ isSolid }) => isSolid);
    if (bodies.length === 0) throw new StepError('it holds no solid');
    return bodies.map(({ shells, matrix }) => featuresOfBody(shells(), matrix));
  } catch (error) {
    throw error instanceof StepError ? new JudgeError(`the judge cannot read it: ${error.message}`) : error;
  }
}
