/** The case format's other shapes as B-reps, for models in which they meet a part. */
import { isCurvedLeaf, type LeafShape, type Point, type Point2, type ShapeOfType } from '../../format/index.js';
import { outlineOf, primitiveOf } from '../curved/primitives.js';
import type { Side } from '../curved/outline.js';
import { leafBoundary } from '../exact/leaves.js';
import { JudgeError } from '../reference.js';
import { boxOfPoints, diagonal } from '../space/box.js';
import { along, cross, minus, normalize } from '../space/vectors.js';
import { closure, Ellipse, pointAlong, segmentBetween, type Curve, type Stretch } from './curves.js';
import { apart, frameAt, pointIn, type Frame } from './frame.js';
import { BSplineSurface } from './free-surfaces.js';
import { remembered } from './groups.js';
import { Lathe, normalOf, Plane, roundMeridian, straightMeridian, type Surface } from './surfaces.js';
import { reversedFace, reversedLoop, straightEdge, type Coedge, type Edge, type FaceDefinition } from './topology.js';

export function facesOfPrimitive(shape: LeafShape): FaceDefinition[] {
  if (!isCurvedLeaf(shape)) return flatFaces(shape);
  if (shape.type === 'nurbs') return patchFaces(shape);
  const outline = outlineOf(shape);
  if (!outline) throw new JudgeError(`the judge cannot rule on a ${shape.type} shape`);
  if (shape.type === 'extrude') return extruded(outline.sides, shape.height);
  return revolved(outline.sides, shape.type === 'revolve' ? (shape.degrees ?? 360) : 360);
}

const forwards = (edge: Edge): Coedge => ({ edge, direction: 1 });
const backwards = (edge: Edge): Coedge => ({ edge, direction: -1 });
const faceOn = (surface: Surface, sense: number, loop: Coedge[]): FaceDefinition => ({
  entity: 0,
  surface,
  sense,
  loops: [loop],
});

function flatFaces(shape: LeafShape): FaceDefinition[] {
  return leafBoundary(shape).polygons.map(({ corners, normal }) => {
    const points = corners.map(({ point }) => point);
    const loop = points.map((point, i) => forwards(straightEdge(point, points[(i + 1) % points.length])));
    const turn = cross(minus(points[1], points[0]), minus(points[2], points[1]));
    const isClockwise = turn.reduce((sum, part, k) => sum + part * normal[k], 0) < 0;
    return faceOn(new Plane(frameAt(points[0], normalize(normal))), 1, isClockwise ? reversedLoop(loop) : loop);
  });
}

/** An outline laid in the x and y of a frame. */
class Section {
  private readonly vertices = new Map<string, Point>();
  private readonly edges = new Map<Side, Edge>();

  constructor(readonly frame: Frame) {}

  vertex([x, y]: Point2): Point {
    return remembered(this.vertices, `${x} ${y}`, () => pointIn(this.frame, x, y, 0));
  }

  edge(side: Side): Edge {
    const { from, to, arc } = side;
    return remembered(this.edges, side, () => {
      const [start, end] = [this.vertex(from), this.vertex(to)];
      const stretch: Stretch = arc
        ? {
            curve: new Ellipse({ ...this.frame, origin: pointIn(this.frame, ...arc.centre, 0) }, arc.radius),
            from: arc.start,
            to: arc.start + arc.sweep,
          }
        : segmentBetween(start, end);
      return { ...stretch, start, end, entity: 0 };
    });
  }

  /** Facing along the frame's z if `sense` is 1, and against it if -1. */
  cap(sides: readonly Side[], sense: number): FaceDefinition {
    return faceOn(
      new Plane(this.frame),
      sense,
      sides.map((side) => ({ edge: this.edge(side), direction: sense })),
    );
  }
}

function extruded(sides: readonly Side[], height: number): FaceDefinition[] {
  const [bottom, top] = [0, height].map((z) => new Section(frameAt([0, 0, z], [0, 0, 1])));
  const risers = new Map<Point, Edge>();
  const riser = (at: Point2) =>
    remembered(risers, bottom.vertex(at), () => straightEdge(bottom.vertex(at), top.vertex(at)));
  const walls = sides.map((side) => {
    const { from, to, arc } = side;
    const loop = [forwards(bottom.edge(side)), forwards(riser(to)), backwards(top.edge(side)), backwards(riser(from))];
    if (!arc)
      return faceOn(new Plane(frameAt([...from, 0], normalize([to[1] - from[1], from[0] - to[0], 0]))), 1, loop);
    const cylinder = new Lathe(frameAt([...arc.centre, 0], [0, 0, 1]), straightMeridian(arc.radius, 0, 0));
    return faceOn(cylinder, Math.sign(arc.sweep), loop);
  });
  return [...walls, bottom.cap(sides, -1), top.cap(sides, 1)];
}

function revolved(sides: readonly Side[], degrees: number): FaceDefinition[] {
  const angle = (degrees * Math.PI) / 180;
  const sectionAt = (turn: number) => {
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    return new Section({ origin: [0, 0, 0], x: [cos, sin, 0], y: [0, 0, 1], z: [sin, -cos, 0] });
  };
  const first = sectionAt(0);
  const last = degrees === 360 ? first : sectionAt(angle);
  const rims = new Map<Point, Edge>();
  const rim = (at: Point2): Edge[] => {
    const [start, end] = [first.vertex(at), last.vertex(at)];
    const curve = new Ellipse(frameAt([0, 0, at[1]], [0, 0, 1]), at[0]);
    return at[0] > 0 ? [remembered(rims, start, () => ({ curve, from: 0, to: angle, start, end, entity: 0 }))] : [];
  };
  const walls = sides
    .filter(({ from, to, arc }) => arc ?? (from[0] > 0 || to[0] > 0))
    .map((side) => {
      const loop = [
        ...rim(side.from).map(forwards),
        forwards(last.edge(side)),
        ...rim(side.to).map(backwards),
        backwards(first.edge(side)),
      ];
      const { surface, sense } = turnedSurface(side);
      return faceOn(surface, sense, loop);
    });
  return degrees === 360 ? walls : [...walls, first.cap(sides, 1), last.cap(sides, -1)];
}

function turnedSurface({ from, to, arc }: Side): { surface: Surface; sense: number } {
  const frame = frameAt([0, 0, 0], [0, 0, 1]);
  if (arc) return { surface: new Lathe(frame, roundMeridian(...arc.centre, arc.radius)), sense: Math.sign(arc.sweep) };
  const [out, up] = [to[0] - from[0], to[1] - from[1]];
  if (up === 0) return { surface: new Plane(frameAt([0, 0, from[1]], [0, 0, 1])), sense: -Math.sign(out) };
  return { surface: new Lathe(frame, straightMeridian(...from, Math.atan(out / up))), sense: Math.sign(up) };
}

/** Sides of patches that have the same ends and the same middle are one edge. */
function patchFaces(shape: ShapeOfType<'nurbs'>): FaceDefinition[] {
  const { patches } = shape;
  const { field } = primitiveOf(shape);
  const reach = closure * diagonal(boxOfPoints(patches.flatMap(({ points }) => points.flat())));
  const vertices: Point[] = [];
  const edges: Edge[] = [];
  const vertex = (point: Point) =>
    vertices.find((known) => apart(known, point) <= reach) ?? vertices[vertices.push(point) - 1];
  const coedge = (stretch: Stretch): Coedge[] => {
    const [start, quarter, middle, end] = [0, 0.25, 0.5, 1].map((share) => pointAlong(stretch, share));
    if (apart(start, middle) <= reach && apart(middle, end) <= reach) return [];
    const own = { ...stretch, start: vertex(start), end: vertex(end), entity: 0 };
    for (const edge of edges) {
      if (apart(pointAlong(edge, 0.5), middle) > reach) continue;
      if (edge.start === own.start && edge.end === own.end && apart(pointAlong(edge, 0.25), quarter) <= reach)
        return [forwards(edge)];
      if (edge.start === own.end && edge.end === own.start) return [backwards(edge)];
    }
    edges.push(own);
    return [forwards(own)];
  };
  return patches.map((patch) => {
    const surface = new BSplineSurface(patch);
    const face = faceOn(surface, 1, bordersOf(surface).flatMap(coedge));
    const [u, v] = surface.ranges.map(({ from, to }) => from + 0.43 * (to - from));
    const jet = surface.jet(u, v);
    const inFront = along(jet.point, normalOf(jet), reach / 100);
    return field.at(...inFront) > 0 ? face : reversedFace(face);
  });
}

/** Counter-clockwise in the parameters. */
function bordersOf(surface: Surface): Stretch[] {
  const [u, v] = surface.ranges;
  const border = (axis: number, level: number, rising: boolean): Stretch => {
    const range = surface.ranges[axis];
    const curve: Curve = {
      range,
      jet(t) {
        const { point, du, dv } = axis === 0 ? surface.jet(t, level) : surface.jet(level, t);
        return [point, axis === 0 ? du : dv];
      },
      locate: (point) => surface.foot(point).uv[axis],
    };
    return rising ? { curve, from: range.from, to: range.to } : { curve, from: range.to, to: range.from };
  };
  return [border(0, v.from, true), border(1, u.to, true), border(0, v.to, false), border(1, u.from, false)];
}
