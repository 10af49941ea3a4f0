/** The faces of a solid as the file lists them, not yet known to close up. */
import { PlaneSurface } from '../../../geometry/analytic/index.js';
import { edgeCurveOf } from '../../../geometry/canonical.js';
import { DraftFace, type NoteRepair } from '../../../heal/draft.js';
import { trimmedBetween } from '../../../geometry/trim.js';
import { memoised } from '../../../math/collections.js';
import { INNER_FRACTIONS } from '../../../math/sampling.js';
import { norm } from '../../../math/vec3.js';
import { areaVectorOf } from '../../../topology/area-vector.js';
import { Edge, opposite, reversedLoop, Vertex, type Coedge, type Loop } from '../../../topology/edge.js';
import { CurveReader, type FileCurve } from './curves.js';
import type { Attribute, Entity } from './entity.js';
import { curveOnSurface } from './pcurves.js';
import { readPoint } from './placements.js';
import { SurfaceReader } from './surfaces.js';
import type { Units } from './units.js';

const SHELLS = ['CLOSED_SHELL', 'OPEN_SHELL', 'CONNECTED_FACE_SET'];
const ORIENTED_SHELLS = ['ORIENTED_CLOSED_SHELL', 'ORIENTED_OPEN_SHELL'];
const FACES = ['ADVANCED_FACE', 'FACE_SURFACE', 'FACE'];

export class FaceReader {
  private readonly curves: CurveReader;
  private readonly surfaces: SurfaceReader;
  private readonly coedges = new Map<Entity, Coedge | undefined>();
  /** Polygons have no edges or vertices of their own, so those with the same points share them. */
  private readonly corners = new Map<string, Vertex>();
  private readonly sidesFrom = memoised<Vertex, Map<Vertex, Coedge>>(() => new Map());

  constructor(
    private readonly units: Units,
    private readonly mend: NoteRepair,
  ) {
    this.curves = new CurveReader(units);
    this.surfaces = new SurfaceReader(units, this.curves);
  }

  /** Of a solid with its voids, or of a surface model. */
  facesOf(item: Entity): DraftFace[] {
    const shells = item.is('SHELL_BASED_SURFACE_MODEL')
      ? item.attributes('SHELL_BASED_SURFACE_MODEL')[0].list()
      : [item.attributes('MANIFOLD_SOLID_BREP')[0]];
    const voids = item.is('BREP_WITH_VOIDS') ? item.attributes('BREP_WITH_VOIDS', 2)[0].list() : [];
    return [...shells, ...voids].flatMap((shell) => this.shell(shell.entity(...SHELLS, ...ORIENTED_SHELLS)));
  }

  private shell(entity: Entity): DraftFace[] {
    const oriented = ORIENTED_SHELLS.find((type) => entity.is(type));
    if (oriented) {
      const [element, keeps] = entity.attributes(oriented, 2);
      return this.shell(element.entity(...SHELLS)).map((face) => (keeps.boolean() ? face : face.reversed()));
    }
    const faces = entity.attributes('CONNECTED_FACE_SET')[0].entities(...FACES, 'ORIENTED_FACE');
    if (faces.length === 0) entity.fail('is a shell with no faces');
    return [...new Set(faces)].flatMap((face) => face.blamedFor(() => this.face(face)) ?? []);
  }

  private face(entity: Entity): DraftFace | undefined {
    if (entity.is('ORIENTED_FACE')) {
      const [element, keeps] = entity.attributes('ORIENTED_FACE', 2);
      const face = this.face(element.entity(...FACES));
      return !face || keeps.boolean() ? face : face.reversed();
    }
    const bounds = entity.attributes('FACE')[0].entities('FACE_BOUND', 'FACE_OUTER_BOUND');
    const loops = bounds.map((bound) => this.bound(bound)).filter((loop) => loop.length > 0);
    if (!entity.is('ADVANCED_FACE', 'FACE_SURFACE')) return this.polygon(entity, loops);
    const [geometry, agrees] = entity.attributes('FACE_SURFACE', 2);
    const boundary = () => loops.flat().flatMap(({ edge }) => [0, ...INNER_FRACTIONS].map((share) => edge.at(share)));
    const { surface, sense } = this.surfaces.read(geometry.entity()).near(boundary);
    if (loops.length > 0 || surface.ranges[1].every(Number.isFinite))
      return new DraftFace(entity.id, { surface, sense: sense === agrees.boolean(), loops });
    this.mend(entity.id, 'left out a face whose edges have no length');
    return undefined;
  }

  /** A face that names no surface lies in the plane of its corners. */
  private polygon(entity: Entity, loops: readonly Loop[]): DraftFace | undefined {
    if (loops.length === 0) return undefined;
    const normal = loops.map(areaVectorOf).reduce((a, b) => (norm(b) > norm(a) ? b : a));
    if (norm(normal) === 0) entity.fail('names no surface, and its corners lie in a line');
    const surface = PlaneSurface.through(loops[0][0].edge.start.point, normal);
    return new DraftFace(entity.id, { surface, sense: true, loops });
  }

  /** A loop of one vertex marks a pole, or a face with no boundary, and neither needs it. */
  private bound(entity: Entity): Loop {
    const [reference, keeps] = entity.attributes('FACE_BOUND');
    const given = reference.entity('EDGE_LOOP', 'POLY_LOOP', 'VERTEX_LOOP');
    if (given.is('VERTEX_LOOP')) return [];
    const loop = given.is('POLY_LOOP') ? this.sides(given) : this.path(given);
    return keeps.boolean() ? loop : reversedLoop(loop);
  }

  private path(loop: Entity): Loop {
    return loop
      .attributes('PATH')[0]
      .entities('ORIENTED_EDGE')
      .flatMap((oriented) => {
        const [element, keeps] = oriented.attributes('ORIENTED_EDGE', 3);
        const edge = element.entity('EDGE_CURVE');
        if (!this.coedges.has(edge))
          this.coedges.set(
            edge,
            edge.blamedFor(() => this.edge(edge)),
          );
        const coedge = this.coedges.get(edge);
        return !coedge ? [] : keeps.boolean() ? coedge : opposite(coedge);
      });
  }

  private sides(loop: Entity): Loop {
    const corners = loop
      .attributes('POLY_LOOP')[0]
      .list()
      .map((point) => this.corner(point));
    return corners.flatMap((start, i) => {
      const end = corners[(i + 1) % corners.length];
      if (start === end) return [];
      const side = this.sidesFrom(start).get(end) ?? { edge: Edge.straight(start, end), sense: true };
      this.sidesFrom(start).set(end, side);
      this.sidesFrom(end).set(start, opposite(side));
      return side;
    });
  }

  private corner(reference: Attribute): Vertex {
    const point = readPoint(reference, this.units);
    const vertex = this.corners.get(point.join()) ?? new Vertex(point);
    this.corners.set(point.join(), vertex);
    return vertex;
  }

  private readonly vertex = memoised(
    (entity: Entity) => new Vertex(readPoint(entity.attributes('VERTEX_POINT')[0], this.units)),
  );

  /** The use of the kernel's edge that runs as the file's does. The kernel's runs with its curve. */
  private edge(entity: Entity): Coedge | undefined {
    const ends = entity
      .attributes('EDGE')
      .slice(0, 2)
      .map((end) => this.vertex(end.entity('VERTEX_POINT')));
    const [geometry, agrees] = entity.attributes('EDGE_CURVE', 3);
    const { curve, isReversed } = this.curveOf(geometry.entity(), agrees.boolean() ? ends : ends.toReversed());
    const onwards = agrees.boolean() !== isReversed;
    const [from, to] = onwards ? ends : ends.toReversed();
    const part = trimmedBetween(curve, from.point, to.point);
    if (!part) {
      this.mend(entity.id, 'left out an edge of no length');
      return undefined;
    }
    if (part.isReversed) this.mend(entity.id, 'turned a curve that ran against its edge');
    const own = edgeCurveOf(part.curve);
    const [start, end] = part.isReversed ? [to, from] : [from, to];
    return { edge: new Edge(own, ...own.domain, start, end), sense: onwards !== part.isReversed };
  }

  private curveOf(entity: Entity, ends: readonly Vertex[]): FileCurve {
    const points = ends.map(({ point }) => point);
    return curveOnSurface(entity, this.surfaces, this.units, points) ?? this.curves.untrimmed(entity);
  }
}
