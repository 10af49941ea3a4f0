import { boundsOf } from '../../geometry/bounds.js';
import { Frame } from '../../geometry/frame.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { normalAt } from '../../geometry/surface.js';
import { InputError } from '../../math/errors.js';
import { distance, dot, type Vec3 } from '../../math/vec3.js';
import { Plane } from '../../topology/curved/analytic.js';
import { append, Face } from '../../topology/curved/body.js';
import { diagonalOf, inBox } from '../../geometry/boxes/box.js';
import type { Carrier } from '../../topology/curved/carrier.js';
import { Edge, reversedLoop, type Use, type Vertex } from '../../topology/curved/edge.js';
import { pathAlong, straightened } from '../../topology/curved/interpolate.js';
import { groupLoops, traceLoops } from '../../topology/curved/loops.js';
import { isCollapsed, Patch } from '../../topology/curved/patch.js';

const DIRECTIONS = ['u', 'v'] as const;

interface Tile {
  readonly parameter: string;
  readonly carrier: Carrier;
  loop: readonly Use[];
  flipped?: boolean;
}

/** Sews whole patches along their sides into closed shells, each turned one way throughout, though not yet the right way. */
export function sewPatches(surfaces: readonly NurbsSurface[], tolerance: number): Face[][] {
  const vertices: Vertex[] = [];
  const vertexAt = (point: Vec3): Vertex =>
    vertices.find((each) => distance(each.point, point) <= tolerance) ?? vertices[vertices.push({ point }) - 1];
  const planes: Plane[] = [];
  const tiles = surfaces.flatMap((surface, index) =>
    simpleParts(surface, `patches[${index}]`, 0).map((part): Tile => {
      const plane = planeOf(part, planes, tolerance);
      const loop = bordersOf(part, vertexAt, tolerance);
      const turned = plane && dot(plane.frame.z, middleNormal(part)) < 0;
      return {
        parameter: `patches[${index}]`,
        carrier: plane ?? new Patch(part),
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
    return size > 1e-9 * diagonalOf(boundsOf(surface)) && distance(curve.point(from), curve.point(to)) < 0.3 * size;
  });
}

function middleNormal(surface: NurbsSurface): Vec3 {
  const { u, v } = surface.domain;
  return normalAt(surface, (u[0] + u[1]) / 2, (v[0] + v[1]) / 2);
}

/** Flat patches get a plane, and those in one plane the same. */
function planeOf(surface: NurbsSurface, planes: Plane[], tolerance: number): Plane | undefined {
  const points = surface.points.flat();
  const holds = (plane: Plane): boolean => points.every((point) => Math.abs(plane.distance(point)) <= tolerance / 4);
  const own = new Plane(Frame.about(points[0], middleNormal(surface)));
  if (!holds(own)) return undefined;
  return planes.find(holds) ?? planes[planes.push(own) - 1];
}

function bordersOf(surface: NurbsSurface, vertexAt: (point: Vec3) => Vertex, tolerance: number): Use[] {
  const sides = [
    ['v', 0, true],
    ['u', 1, true],
    ['v', 1, false],
    ['u', 0, false],
  ] as const;
  return sides.flatMap(([fixed, end, forward]) => {
    if (isCollapsed(surface, fixed, end)) return [];
    const curve = surface.isoCurve(fixed, surface.domain[fixed][end]);
    const series = pathAlong((t) => curve.point(t), surface.breaks(fixed === 'u' ? 'v' : 'u'));
    const path = straightened(series, tolerance / 4);
    const t1 = path.kind === 'line' ? 1 : series.pieces.length;
    return [{ edge: new Edge(path, 0, t1, vertexAt(path.point(0)), vertexAt(path.point(t1))), forward }];
  });
}

/** A border cut at every corner that lies on it, as uses of the edges that its neighbours have too. */
function shareEdges(
  { edge, forward }: Use,
  vertices: readonly Vertex[],
  edgesAt: Map<Vertex, Edge[]>,
  tolerance: number,
): Use[] {
  const inner = vertices
    .filter((vertex) => vertex !== edge.start && vertex !== edge.end && inBox(edge.box, vertex.point, tolerance))
    .filter(({ point }) => edge.distanceTo(point) <= tolerance)
    .map((vertex) => ({ vertex, t: edge.locate(vertex.point) }));
  const stops = [
    { vertex: edge.start, t: edge.t0 },
    ...inner.sort((a, b) => a.t - b.t),
    { vertex: edge.end, t: edge.t1 },
  ];
  const uses = stops.slice(1).map(({ vertex: end, t }, i): Use => {
    const part = new Edge(edge.path, stops[i].t, t, stops[i].vertex, end);
    const isTwin = (other: Edge): boolean =>
      (other.start === end || other.end === end) &&
      [0.2113, 0.4637, 0.7591].every((share) => other.distanceTo(part.at(share)) <= tolerance);
    const twin = edgesAt.get(part.start)?.find(isTwin);
    if (!twin) for (const vertex of [part.start, end]) append(edgesAt, vertex, part);
    return { edge: twin ?? part, forward: !twin || twin.start === part.start };
  });
  return forward ? uses : [...reversedLoop(uses)];
}

/** Sets each tile's `flipped` so that neighbours use their common edge in opposite directions. */
function shellsOfTiles(tiles: readonly Tile[]): Tile[][] {
  const users = new Map<Edge, { tile: Tile; forward: boolean }[]>();
  for (const tile of tiles) for (const { edge, forward } of tile.loop) append(users, edge, { tile, forward });
  for (const [edge, uses] of users) {
    if (uses.length === 2) continue;
    const problem = uses.length === 1 ? 'meets no other patch' : `is shared by ${uses.length} patches`;
    throw new InputError(uses[0].tile.parameter, `the side through (${edge.at(0.5).join(', ')}) ${problem}`);
  }
  return tiles.flatMap((first) => {
    if (first.flipped !== undefined) return [];
    first.flipped = false;
    const shell = [first];
    for (const tile of shell) {
      for (const [a, b] of tile.loop.map(({ edge }) => users.get(edge) ?? [])) {
        const other = a.tile === tile ? b.tile : a.tile;
        const flipped = tile.flipped !== (a.forward === b.forward);
        if (other.flipped === undefined) shell.push(other);
        if ((other.flipped ??= flipped) !== flipped)
          throw new InputError(other.parameter, 'makes the surface one-sided');
      }
    }
    return [shell];
  });
}

function facesOf(tiles: readonly Tile[]): Face[] {
  const carriers = new Set(tiles.map(({ carrier }) => carrier));
  return [...carriers].flatMap((carrier) =>
    [false, true].flatMap((flipped) => {
      const own = tiles.filter((tile) => tile.carrier === carrier && tile.flipped === flipped);
      const uses = own.flatMap(({ loop }) => (flipped ? reversedLoop(loop) : loop));
      const outer = uses.filter((use) => !uses.some((other) => other !== use && other.edge === use.edge));
      if (own.length === 1) return [new Face(carrier, flipped, [uses])];
      return own.length === 0 ? [] : groupLoops(traceLoops(outer, carrier, flipped), carrier, flipped);
    }),
  );
}
