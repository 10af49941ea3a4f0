import type { Bounds } from '../../geometry/bounds.js';
import type { Transform } from '../../math/transform.js';
import { AXES, norm, scale, type Vec3 } from '../../math/vec3.js';
import { boxAround, inBox, joinBoxes, magnitudeOf } from '../../geometry/boxes/box.js';
import { BoxTree } from './box-tree.js';
import type { Carrier } from './carrier.js';
import { Edge, reversedLoop, type Loop, type Use, type Vertex } from './edge.js';
import { Patch } from './patch.js';
import { Region } from './region.js';

/**
 * A connected part of a surface. Its loops come in no order and none is the outer one: a cylinder's wall has two circles,
 * and a whole sphere or torus has no loop. An edge along which another face merely touches is used in both directions.
 */
export class Face {
  private knownRegion?: Region;
  private knownBox?: Bounds;

  /** @param flipped whether the solid's outward normal is opposite to the carrier's */
  constructor(
    readonly carrier: Carrier,
    readonly flipped: boolean,
    readonly loops: readonly Loop[],
  ) {}

  get region(): Region {
    return (this.knownRegion ??= new Region(this.carrier, this.flipped, this.loops));
  }

  get box(): Bounds {
    if (this.knownBox) return this.knownBox;
    const points = this.poles();
    for (const loop of this.loops) for (const { edge } of loop) points.push(edge.box.min, edge.box.max);
    for (const axis of AXES) points.push(...this.carrier.extremes(axis).filter((point) => this.region.contains(point)));
    if (this.carrier instanceof Patch) points.push(this.carrier.box.min, this.carrier.box.max);
    if (this.carrier.kind === 'torus' || this.carrier.kind === 'stretched') points.push(this.region.samplePoint(0));
    return (this.knownBox = boxAround(points));
  }

  /** The carrier's poles that are in the face or on its boundary. */
  poles(): Vec3[] {
    if (this.carrier.poles.length === 0) return [];
    const [low, high] = this.region.window()[1];
    return this.carrier.poles.filter(({ v }) => v >= low && v <= high).map(({ point }) => point);
  }

  outwardNormal(point: Vec3): Vec3 {
    const normal = this.carrier.normal(point);
    return this.flipped ? scale(normal, -1) : normal;
  }

  reversed(): Face {
    const face = new Face(this.carrier, !this.flipped, this.loops.map(reversedLoop));
    face.knownBox = this.knownBox;
    return face;
  }
}

export interface FaceUse extends Use {
  readonly face: Face;
}

/** The boundary of a solid with curved faces. It is immutable, and shares untouched faces with the bodies it came from. */
export class CurvedBody {
  readonly kind = 'curved';
  private knownBox?: Bounds;
  private knownTree?: BoxTree<Face>;
  private knownMagnitude?: number;
  private knownUses?: Map<Edge, FaceUse[]>;

  /**
   * @param tolerance how far an edge or a vertex may lie from the surfaces of its faces; it only grows
   * @param contacts isolated points where the boundary touches itself, which become vertices when a cut passes through
   */
  constructor(
    readonly faces: readonly Face[],
    readonly tolerance = 0,
    readonly contacts: readonly Vec3[] = [],
  ) {}

  get box(): Bounds {
    return (this.knownBox ??= joinBoxes(this.faces));
  }

  /** The faces whose boxes pass a test that, if true of a box, is true of every box around it. */
  facesWhere(meets: (box: Bounds) => boolean): Face[] {
    return (this.knownTree ??= new BoxTree(this.faces)).find(meets);
  }

  facesNear(point: Vec3, margin: number): Face[] {
    return this.facesWhere((box) => inBox(box, point, margin));
  }

  /** The largest coordinate that goes into the geometry, which sets the size of rounding errors. */
  get magnitude(): number {
    if (this.knownMagnitude !== undefined) return this.knownMagnitude;
    const anchors = this.faces.flatMap(({ carrier }) =>
      (carrier.periodic[0] ? [0, 2, 4] : [0]).map((u) => carrier.jet(u, 0).point),
    );
    return (this.knownMagnitude =
      anchors.length === 0 ? 0 : magnitudeOf(boxAround([this.box.min, this.box.max, ...anchors])));
  }

  /** Every edge with its uses: as many forward as backward, and more than two where the solid is not a manifold. */
  get uses(): ReadonlyMap<Edge, readonly FaceUse[]> {
    if (this.knownUses) return this.knownUses;
    const uses = new Map<Edge, FaceUse[]>();
    for (const face of this.faces) {
      for (const loop of face.loops) for (const { edge, forward } of loop) append(uses, edge, { edge, forward, face });
    }
    return (this.knownUses = uses);
  }

  transformed(map: Transform): CurvedBody {
    const vertex = memoised((old: Vertex): Vertex => ({ point: map.point(old.point) }));
    const path = memoised((old: Edge['path']) => old.transform(map));
    const edge = memoised((old: Edge) => new Edge(path(old.path), old.t0, old.t1, vertex(old.start), vertex(old.end)));
    const carrier = memoised((old: Carrier) => old.transform(map));
    const mirrors = map.determinant < 0;
    const faces = this.faces.map((face) => {
      const loops = face.loops.map((loop) => loop.map((use) => ({ edge: edge(use.edge), forward: use.forward })));
      return new Face(carrier(face.carrier), face.flipped, mirrors ? loops.map(reversedLoop) : loops);
    });
    const growth = Math.max(...AXES.map((axis) => norm(map.vector(axis))));
    const contacts = this.contacts.map((point) => map.point(point));
    return new CurvedBody(faces, this.tolerance * growth, contacts);
  }
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export function memoised<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = make(key)));
    return value;
  };
}
