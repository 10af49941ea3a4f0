import { foldModel, isKind, kindOf, matrixOf, straighten } from '../../../corpus/format/index.js';
import type { Case, LeafShape, Profile, TransformStep } from '../../../corpus/format/index.js';
import { withPlainLeaves } from '../../../corpus/judge/solid/plain.js';
import { UsageError } from '../../errors.js';
import { sphereProfile } from '../../inputs/openscad/shapes.js';
import { Declined } from '../../kernels/adapter.js';
import { convexPolygons, facetsOf } from '../../kernels/facets.js';
import { inlineJson } from '../formats/case.js';
import { oneLine } from '../formats/escape.js';

/** OpenSCAD has no curved surfaces. */
const CURVED_SEGMENTS = 96;

type Triangulate = Parameters<typeof convexPolygons>[1];

/** Arcs become chords. */
function polygon(curved: Profile): string {
  const profile = straighten(curved);
  let next = 0;
  return `polygon(${inlineJson(profile.flat())}, ${inlineJson(profile.map((ring) => ring.map(() => next++)))})`;
}

/** OpenSCAD's own sphere has no poles, and where its revolutions start differs between releases. */
function asPolyhedron(shape: LeafShape, triangulate: Triangulate): string {
  const facets = facetsOf(shape);
  // Its faces run clockwise seen from outside.
  const faces = convexPolygons(facets, triangulate).map((face) => face.toReversed());
  return `polyhedron(${inlineJson(facets.vertices)}, ${inlineJson(faces)});`;
}

function leaf(shape: LeafShape, triangulate: Triangulate): string {
  const segments = 'segments' in shape ? shape.segments : undefined;
  const faceting = segments === undefined ? '' : `, $fn = ${segments}`;
  switch (shape.type) {
    case 'box':
      return `translate(${inlineJson(shape.min)}) cube(${inlineJson(shape.max.map((x, axis) => x - shape.min[axis]))});`;
    case 'cylinder':
      return `cylinder(h = ${shape.height}, r = ${shape.radius}${faceting});`;
    case 'cone':
      return `cylinder(h = ${shape.height}, r1 = ${shape.radius1}, r2 = ${shape.radius2}${faceting});`;
    case 'extrude':
      return `linear_extrude(height = ${shape.height}) ${polygon(shape.profile)};`;
  }
  if (segments === undefined) {
    if (shape.type === 'sphere') return `sphere(r = ${shape.radius});`;
    if (shape.type === 'torus') return `rotate_extrude() translate([${shape.major}, 0]) circle(r = ${shape.minor});`;
    if (shape.type === 'revolve') return `rotate_extrude(angle = ${shape.degrees ?? 360}) ${polygon(shape.profile)};`;
  }
  if (shape.type === 'revolve' && segments !== undefined && (shape.degrees ?? 360) === 360) {
    const radius = radiusOfSphere(shape.profile, segments);
    if (radius !== undefined) return `sphere(r = ${radius}${faceting});`;
    // With an even number of sides, a full turn is the same from whichever end of the x axis it starts.
    if (segments % 2 === 0) return `rotate_extrude($fn = ${segments}) ${polygon(shape.profile)};`;
  }
  return asPolyhedron(shape, triangulate);
}

/** If a profile is that of OpenSCAD's own sphere. */
function radiusOfSphere(profile: Profile, segments: number): number | undefined {
  const radius = Number(Math.hypot(profile[0][1][0], profile[0][1][1]).toPrecision(14));
  return inlineJson(profile) === inlineJson([sphereProfile(radius, segments)]) ? radius : undefined;
}

function modifier(step: TransformStep): string {
  if ('translate' in step) return `translate(${inlineJson(step.translate)})`;
  if ('scale' in step) return `scale(${inlineJson(step.scale)})`;
  if ('rotate' in step && !step.rotate.about)
    return `rotate(a = ${step.rotate.degrees}, v = ${inlineJson(step.rotate.axis)})`;
  if ('mirror' in step && !step.mirror.about) return `mirror(${inlineJson(step.mirror.normal)})`;
  const m = matrixOf([step]);
  return `multmatrix(${inlineJson([m.slice(0, 4), m.slice(4, 8), m.slice(8, 12), [0, 0, 0, 1]])})`;
}

/** A solid case as OpenSCAD source, with a module for each Boolean so that a step used twice is written once. */
export async function openScadSource(subject: Case): Promise<string> {
  if (!isKind(subject, 'solid')) throw new UsageError(`OpenSCAD models solids, and this is a ${kindOf(subject)} case`);
  const { triangulate } = await import('../../kernels/jscad/index.js');
  const modules: string[] = [];
  const define = (body: string) => `step${modules.push(`module step${modules.length + 1}() ${body}`)}();`;
  const block = (name: string, operands: string[]) =>
    define(`${name}() {\n${operands.map((each) => `  ${each}\n`).join('')}}`);
  try {
    const model = foldModel<string>(withPlainLeaves(subject), {
      leaf(shape) {
        const statement = leaf(shape, triangulate);
        return statement.length > 100 ? define(statement) : statement;
      },
      transform: (solid, steps) => [...steps.map(modifier).reverse(), solid].join(' '),
      combine: block,
      hull: (operands) => block('hull', operands),
    });
    const header = `// The case "${oneLine(subject.name)}", written by brepfarm.\n$fn = ${CURVED_SEGMENTS}; // for curved surfaces`;
    return `${[header, ...modules, model].join('\n\n')}\n`;
  } catch (error) {
    throw error instanceof Declined
      ? new UsageError(`the case cannot be written for OpenSCAD: ${error.message}`)
      : error;
  }
}
