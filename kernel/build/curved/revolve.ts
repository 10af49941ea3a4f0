import { PlaneSurface, roundSurface, ruledSurface } from '../../geometry/analytic/index.js';
import { TURN } from '../../geometry/arcs.js';
import { Circle } from '../../geometry/conics.js';
import { Frame } from '../../geometry/frame.js';
import { sinCosDegrees } from '../../math/angles.js';
import type { Vec2 } from '../../math/vec3.js';
import { CurvedBody } from '../../topology/body.js';
import { against, along, Edge, reversedLoop, Vertex, type Loop } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';
import { ARC_ROUNDING, edgeOfSide, type Side } from './outline.js';

/** A pole that is this near an end of its arc, in radians, is at that end. */
const AT_END = 1e-9;

/** A side that rises or widens by this share of its length is level or upright but for rounding. */
const SQUARE = 1e-14;

/** The outline, given in (radius, height), turned about +z from +x towards +y. */
export function revolveOutline(outline: readonly Side[][], degrees: number): CurvedBody {
  const whole = degrees === 360;
  const ends = [0, degrees].map(meridianFrame);
  const faces: Face[] = [];
  const rims: Loop[][] = [[], []];
  for (const ring of outline.map((sides) => sides.flatMap(splitAtAxis))) {
    const next = (i: number): number => (i + 1) % ring.length;
    const first = ring.map(({ from }) => new Vertex(ends[0].point(...from)));
    const last = ring.map(({ from }, i) => (whole || from[0] === 0 ? first[i] : new Vertex(ends[1].point(...from))));
    const parallels = ring.map(({ from }, i) =>
      parallelThrough(from, whole ? TURN : (degrees * TURN) / 360, first[i], last[i]),
    );
    const starts = ring.map((side, i) => edgeOfSide(side, ends[0], first[i], first[next(i)]));
    const stops = ring.map((side, i) => (onAxis(side) ? starts[i] : edgeOfSide(side, ends[1], last[i], last[next(i)])));
    ring.forEach((side, i) => {
      if (onAxis(side)) return;
      const [lower, upper] = ring.length === 1 ? [[], []] : [parallels[i].map(along), parallels[next(i)].map(against)];
      const open =
        ring.length === 1
          ? [[along(stops[i])], [against(starts[i])]]
          : [[...lower, along(stops[i]), ...upper, against(starts[i])]];
      faces.push(faceOf(side, whole ? [lower, upper].filter((loop) => loop.length > 0) : open));
    });
    rims[0].push(starts.map(along));
    rims[1].push(reversedLoop(stops.map(along)));
  }
  return new CurvedBody(whole ? faces : [...faces, ...endFaces(ends, rims, degrees)]);
}

/** x points away from the axis, y along it, and z back towards smaller angles. */
function meridianFrame(degrees: number): Frame {
  const [sin, cos] = sinCosDegrees(degrees);
  return new Frame([0, 0, 0], [cos, sin, 0], [0, 0, 1], [sin, -cos, 0]);
}

const onAxis = ({ from, to, arc }: Side): boolean => !arc && from[0] === 0 && to[0] === 0;

/** An arc that touches the axis between its ends sweeps a pole there, which needs a vertex. */
function splitAtAxis(side: Side): Side[] {
  const { from, to, arc } = side;
  if (!arc || Math.abs(arc.centre[0] - arc.radius) > ARC_ROUNDING * arc.radius) return [side];
  const way = Math.sign(arc.sweep);
  const before = (Math.PI - way * Math.atan2(from[1] - arc.centre[1], from[0] - arc.centre[0])) % TURN;
  const horn = { ...arc, radius: arc.centre[0] };
  if (before < AT_END || before > Math.abs(arc.sweep) - AT_END) return [{ from, to, arc: horn }];
  const pole: Vec2 = [0, arc.centre[1]];
  return [
    { from, to: pole, arc: { ...horn, sweep: way * before } },
    { from: pole, to, arc: { ...horn, sweep: arc.sweep - way * before } },
  ];
}

/** None for a point on the axis. */
function parallelThrough([radius, height]: Vec2, angle: number, start: Vertex, end: Vertex): Edge[] {
  return radius === 0 ? [] : [new Edge(new Circle(Frame.world.raised(height), radius), 0, angle, start, end)];
}

function faceOf({ from, to, arc }: Side, loops: Loop[]): Face {
  if (arc) {
    const major = Math.abs(arc.centre[0]) < ARC_ROUNDING * arc.radius ? 0 : arc.centre[0];
    return new Face(roundSurface(Frame.world.raised(arc.centre[1]), major, arc.radius), arc.sweep > 0, loops);
  }
  const [widening, rise] = [to[0] - from[0], to[1] - from[1]];
  const slant = Math.hypot(widening, rise);
  if (Math.abs(rise) <= SQUARE * slant)
    return new Face(new PlaneSurface(Frame.world.raised(from[1])), widening < 0, loops);
  const [radius, height] = widening < 0 ? to : from;
  const frame = Frame.about([0, 0, height], [0, 0, widening * rise < 0 ? -1 : 1], [1, 0, 0]);
  const upright = Math.abs(widening) <= SQUARE * slant;
  const wall = ruledSurface(frame, radius, upright ? 0 : Math.abs(widening / rise));
  return new Face(wall, rise > 0, loops);
}

/** After half a turn the two ends lie in one plane, and what they share of the axis is no edge. */
function endFaces(ends: Frame[], rims: Loop[][], degrees: number): Face[] {
  if (degrees !== 180) return ends.map((frame, k) => new Face(new PlaneSurface(frame), k === 0, rims[k]));
  const plane = new PlaneSurface(ends[0]);
  const [first, second] = rims.map((loops) => new Set(loops.flat().map((coedge) => coedge.edge)));
  const coedges = rims.flat(2).filter(({ edge }) => !(first.has(edge) && second.has(edge)));
  return groupLoops(traceLoops(coedges, plane, true), plane, true);
}
