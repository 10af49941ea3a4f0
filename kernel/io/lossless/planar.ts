import { LazyExact, type Homogeneous } from '../../math/exact.js';
import { PlanarBody } from '../../polyhedra/body.js';
import { bodyFromPolygons } from '../../polyhedra/from-given.js';
import { Polyhedron } from '../../polyhedra/polyhedron.js';
import type { Precision } from '../../polyhedra/precision.js';
import { Recipe } from '../../polyhedra/recipe.js';

/** Four integers in hexadecimal, parted by spaces. */
type ExactRecord = string;

interface PolyhedronRecord {
  positions: number[];
  planes: number[];
  faceLoops: number[];
  loopCorners: number[];
  corners: number[];
  sources: number[];
  precision: Precision;
  exact?: { points: ExactRecord[]; planes: ExactRecord[]; error: number };
}

export interface PlanarRecord {
  kind: 'planar';
  tolerance: number;
  boundary: PolyhedronRecord;
  /** What the boundary's doubles stand for, where no tolerance has had a say in them and they are not exact themselves. */
  exactForm?: PolyhedronRecord;
}

export function savePlanar(body: PlanarBody): PlanarRecord {
  const { polyhedron, tolerance } = body;
  const exactForm = tolerance === 0 && !polyhedron.exact ? savePolyhedron(body.exactForm) : undefined;
  return { kind: 'planar', tolerance, boundary: savePolyhedron(polyhedron), exactForm };
}

export function loadPlanar({ tolerance, boundary, exactForm }: PlanarRecord): PlanarBody {
  const polyhedron = loadPolyhedron(boundary);
  if (polyhedron.exact) return PlanarBody.exactly(polyhedron, tolerance);
  const recipe = exactForm
    ? Recipe.known(loadPolyhedron(exactForm))
    : new Recipe([], () => bodyFromPolygons(polyhedron, 'solid').exactForm);
  return new PlanarBody(polyhedron, recipe, tolerance);
}

function savePolyhedron(polyhedron: Polyhedron): PolyhedronRecord {
  const { exact } = polyhedron;
  const { size, detail, slack, noise } = polyhedron.precision;
  const save = ({ value }: LazyExact): ExactRecord => value.map((integer) => integer.toString(16)).join(' ');
  return {
    positions: [...polyhedron.positions],
    planes: [...polyhedron.planes],
    faceLoops: [...polyhedron.faceLoops],
    loopCorners: [...polyhedron.loopCorners],
    corners: [...polyhedron.corners],
    sources: [...polyhedron.sources],
    precision: { size, detail, slack, noise },
    exact: exact && { points: exact.points.map(save), planes: exact.planes.map(save), error: exact.error },
  };
}

function loadPolyhedron(record: PolyhedronRecord): Polyhedron {
  const { exact } = record;
  return new Polyhedron({
    positions: new Float64Array(record.positions),
    planes: new Float64Array(record.planes),
    faceLoops: new Int32Array(record.faceLoops),
    loopCorners: new Int32Array(record.loopCorners),
    corners: new Int32Array(record.corners),
    sources: new Int32Array(record.sources),
    precision: record.precision,
    exact: exact && {
      points: exact.points.map((text) => LazyExact.point(() => integersOf(text))),
      planes: exact.planes.map((text) => LazyExact.plane(() => integersOf(text))),
      error: exact.error,
    },
  });
}

function integersOf(text: ExactRecord): Homogeneous {
  const [a, b, c, d] = text
    .split(' ')
    .map((word) => (word[0] === '-' ? -BigInt(`0x${word.slice(1)}`) : BigInt(`0x${word}`)));
  return [a, b, c, d];
}
