import { PlaneSurface } from '../../geometry/analytic/index.js';
import { boundsOf } from '../../geometry/bounds.js';
import { diagonalOf, inBox } from '../../geometry/boxes/box.js';
import { ChebyshevCurve } from '../../geometry/chebyshev-curve.js';
import { Line } from '../../geometry/conics.js';
import type { EdgeCurve } from '../../geometry/edge-curve.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { Frame } from '../../geometry/frame.js';
import { isCollapsed, NurbsFaceSurface } from '../../geometry/nurbs-face-surface.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { normalAt } from '../../geometry/surface.js';
import { append } from '../../math/collections.js';
import { InputError } from '../../math/errors.js';
import { INNER_FRACTIONS } from '../../math/sampling.js';
import { NODES } from '../../math/series.js';
import { distance, dot, type Vec3 } from '../../math/vec3.js';
import { Edge, reversedLoop, Vertex, type Coedge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';

const DIRECTIONS = ['u', 'v'] as const;

/** A curve across a surface that is this share of its size is a pole, and closes nothing. */
const COLLAPSED = 1e-9;

interface Tile {
  readonly parameter: string;
  readonly surface: FaceSurface;
  loop: readonly Coedge[];
  sense?: boolean;
}

/** Sews whole patches along their sides into closed shells, each turned one way throughout, though not yet the right way. */
export function sewPatches(surfaces: readonly NurbsSurface[], tolerance: number): Face[][] {
  const vertices: Vertex[] = [];
  const vertexAt = (point: Vec3): Vertex =>
    vertices.find((each) => distance(each.point, point) <= tolerance) ?? vertices[vertices.push(new Vertex(point)) - 1];
  const planes: PlaneSurface[] = [];
  const tiles = surfaces.flatMap((surface, index) =>
    simpleParts(surface, `patches[${index}]`, 0).map((part): Tile => {
      const plane = planeOf(part, planes, tolerance);
      const loop = bordersOf(part, vertexAt, tolerance);
      const turned = plane && dot(plane.frame.z, middleNormal(part)) < 0;
      return {
        parameter: `patches[${index}]`,
        surface: plane ?? NurbsFaceSurface.from(part),
        loop: turned ? reversedLoop(loop) : loop,
      };
    }),
  );
  const edgesAt = new Map<Vertex, Edge[]>();
  for (const tile of tiles) tile.loop = tile.loop.flatMap((border) => shareEdges(border, vertices, edgesAt, tolerance));
  return shellsOfTiles(tiles).map(facesOf);
}

/** Cuts a patch at its creases, where it closes on itself, and between two collapsed sides. */
function simpleParts(surface: NurbsSurface, parameter: string, depth: number): NurbsSurface[] {
  const collapsed = DIRECTIONS.map((direction) => ([0, 1] as const).map((end) => isCollapsed(surface, direction, end)));
  if (collapsed.every((ends) => ends.includes(true)))
    throw new InputError(parameter, 'two sides that meet are both single points');
  for (const [axis, direction] of DIRECTIONS.entries()) {
    const [low, high] = surface.domain[direction];
    const knots = surface.knots[axis];
    const creases = knots.filter(
      (knot, i) => knot > low && knot < high && knots[i + surface.degree[axis] - 1] === knot,
    );
    const halve = depth < 4 && (collapsed[axis].every(Boolean) || closesAlong(surface, direction));
    const cut = creases.at(creases.length >> 1) ?? (halve ? (low + high) / 2 : undefined);
    if (cut !== undefined)
      return surface
        .split(direction, cut)
        .flatMap((part) => simpleParts(part, parameter, depth + Number(creases.length === 0)));
  }
  const upright = collapsed[0].includes(true) ? surface.transposed() : surface;
  return [isCollapsed(upright, 'v', 1) ? upright.reversed('v') : upright];
}

/** Whether some line of the patch comes back to near its start. */
function closesAlong(surface: NurbsSurface, direction: 'u' | 'v'): boolean {
  const across = direction === 'u' ? 'v' : 'u';
  const [low, high] = surface.domain[across];
  return [0, 0.5, 1].some((share) => {
    const curve = surface.isoCurve(across, low + share * (high - low));
    const [from, to] = surface.domain[direction];
    const size = diagonalOf(boundsOf(curve));
    return (
      size > COLLAPSED * diagonalOf(boundsOf(surface)) && distance(curve.point(from), curve.point(to)) < 0.3 * size
    );
  });
}

function middleNormal(surface: NurbsSurface): Vec3 {
  const { u, v } = surface.domain;
  return normalAt(surface, (u[0] + u[1]) / 2, (v[0] + v[1]) / 2);
}

/** Flat patches get a plane, and those in one plane the same. */
function planeOf(surface: NurbsSurface, planes: PlaneSurface[], tolerance: number): PlaneSurface | undefined {
  const points = surface.points.flat();
  const holds = (plane: PlaneSurface): boolean =>
    points.every((point) => Math.abs(plane.distance(point)) <= tolerance / 4);
  const own = new PlaneSurface(Frame.about(points[0], middleNormal(surface)));
  if (!holds(own)) return undefined;
  return planes.find(holds) ?? planes[planes.push(own) - 1];
}

function bordersOf(surface: NurbsSurface, vertexAt: (point: Vec3) => Vertex, tolerance: number): Coedge[] {
  const sides = [
    ['v', 0, true],
    ['u', 1, true],
    ['v', 1, false],
    ['u', 0, false],
  ] as const;
  return sides.flatMap(([fixed, end, sense]) => {
    if (isCollapsed(surface, fixed, end)) return [];
    const side = surface.isoCurve(fixed, surface.domain[fixed][end]);
    const series = ChebyshevCurve.along((t) => side.point(t), surface.breaks(fixed === 'u' ? 'v' : 'u'));
    const curve = straightened(series, tolerance / 4);
    const t1 = curve.kind === 'line' ? 1 : series.pieces.length;
    return [{ edge: new Edge(curve, 0, t1, vertexAt(curve.point(0)), vertexAt(curve.point(t1))), sense }];
  });
}

/** The line from end to end, for t from 0 to 1, if the curve keeps within the tolerance of it. */
function straightened(curve: ChebyshevCurve, tolerance: number): EdgeCurve {
  const [start, end] = curve.domain.map((t) => curve.point(t));
  if (distance(start, end) <= tolerance) return curve;
  const line = Line.between(start, end);
  const isOnLine = (point: Vec3): boolean => distance(line.point(line.locate(point)), point) <= tolerance;
  return curve.pieces.every((_, k) => NODES.every((x) => isOnLine(curve.point(k + (x + 1) / 2)))) ? line : curve;
}

/** A border cut at every corner that lies on it, as uses of the edges that its neighbours have too. */
function shareEdges(
  { edge, sense }: Coedge,
  vertices: readonly Vertex[],
  edgesAt: Map<Vertex, Edge[]>,
  tolerance: number,
): Coedge[] {
  const inner = vertices
    .filter((vertex) => vertex !== edge.start && vertex !== edge.end && inBox(edge.box, vertex.point, tolerance))
    .filter(({ point }) => edge.distanceTo(point) <= tolerance)
    .map((vertex) => ({ vertex, t: edge.locate(vertex.point) }));
  const stops = [
    { vertex: edge.start, t: edge.t0 },
    ...inner.sort((a, b) => a.t - b.t),
    { vertex: edge.end, t: edge.t1 },
  ];
  const coedges = stops.slice(1).map(({ vertex: end, t }, i): Coedge => {
    const part = edge.part(stops[i].vertex, end, stops[i].t, t);
    const isTwin = (other: Edge): boolean =>
      (other.start === end || other.end === end) &&
      INNER_FRACTIONS.every((share) => other.distanceTo(part.at(share)) <= tolerance);
    const twin = edgesAt.get(part.start)?.find(isTwin);
    if (!twin) for (const vertex of [part.start, end]) append(edgesAt, vertex, part);
    return { edge: twin ?? part, sense: !twin || twin.start === part.start };
  });
  return sense ? coedges : [...reversedLoop(coedges)];
}

/** Sets each tile's `sense` so that neighbours use their common edge in opposite directions. */
function shellsOfTiles(tiles: readonly Tile[]): Tile[][] {
  const users = new Map<Edge, { tile: Tile; sense: boolean }[]>();
  for (const tile of tiles) for (const { edge, sense } of tile.loop) append(users, edge, { tile, sense });
  for (const [edge, coedges] of users) {
    if (coedges.length === 2) continue;
    const problem = coedges.length === 1 ? 'meets no other patch' : `is shared by ${coedges.length} patches`;
    throw new InputError(coedges[0].tile.parameter, `the side through (${edge.at(0.5).join(', ')}) ${problem}`);
  }
  return tiles.flatMap((first) => {
    if (first.sense !== undefined) return [];
    first.sense = true;
    const shell = [first];
    for (const tile of shell) {
      for (const [a, b] of tile.loop.map(({ edge }) => users.get(edge) ?? [])) {
        const other = a.tile === tile ? b.tile : a.tile;
        const sense = tile.sense !== (a.sense === b.sense);
        if (other.sense === undefined) shell.push(other);
        if ((other.sense ??= sense) !== sense) throw new InputError(other.parameter, 'makes the surface one-sided');
      }
    }
    return [shell];
  });
}

function facesOf(tiles: readonly Tile[]): Face[] {
  const surfaces = new Set(tiles.map(({ surface }) => surface));
  return [...surfaces].flatMap((surface) =>
    [false, true].flatMap((sense) => {
      const own = tiles.filter((tile) => tile.surface === surface && tile.sense === sense);
      const coedges = own.flatMap(({ loop }) => (sense ? loop : reversedLoop(loop)));
      const outer = coedges.filter(
        (coedge) => !coedges.some((other) => other !== coedge && other.edge === coedge.edge),
      );
      if (own.length === 1) return [new Face(surface, sense, [coedges])];
      return own.length === 0 ? [] : groupLoops(traceLoops(outer, surface, sense), surface, sense);
    }),
  );
}
