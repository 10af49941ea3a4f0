import type { Bounds } from '../geometry/bounds.js';
import { boxAround, inBox, joinBoxes, longestSide, magnitudeOf } from '../geometry/boxes/box.js';
import { rangeOnImage, type EdgeCurve } from '../geometry/edge-curve.js';
import type { FaceSurface } from '../geometry/face-surface.js';
import { BoxTree } from '../math/box-tree.js';
import { append, memoised } from '../math/collections.js';
import { greatestStretch, type Transform } from '../math/transform.js';
import type { Vec3 } from '../math/vec3.js';
import { Edge, reversedLoop, Vertex, type Coedge } from './edge.js';
import { Face } from './face.js';
import { requireCurvedSize } from './range.js';

export interface FaceCoedge extends Coedge {
  readonly face: Face;
}

/** The boundary of a solid with curved faces. It is immutable, and shares untouched faces with the bodies it came from. */
export class CurvedBody {
  readonly kind = 'curved';
  private knownBox?: Bounds;
  private knownTree?: BoxTree<Face>;
  private knownMagnitude?: number;
  private knownLooseness?: number;
  private knownUses?: Map<Edge, FaceCoedge[]>;

  /**
   * @param resolution the size of the features that the operations behind it may have merged away. No decision rests on it
   * @param contacts isolated points where the boundary touches itself, which become vertices when a cut passes through
   * @param edgeOrder its edges, if they are to be numbered otherwise than as the faces meet them
   */
  constructor(
    readonly faces: readonly Face[],
    readonly resolution = 0,
    readonly contacts: readonly Vec3[] = [],
    private readonly edgeOrder?: readonly Edge[],
  ) {}

  /** The largest tolerance of any edge or vertex. */
  get looseness(): number {
    return (this.knownLooseness ??= this.faces.reduce((most, face) => Math.max(most, face.looseness), 0));
  }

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
    const anchors = this.faces.flatMap(({ surface }) =>
      (surface.periodic[0] ? [0, 2, 4] : [0]).map((u) => surface.jet(u, 0).point),
    );
    return (this.knownMagnitude =
      anchors.length === 0 ? 0 : magnitudeOf(boxAround([this.box.min, this.box.max, ...anchors])));
  }

  /** Every edge with its coedges: as many forward as backward, and more than two where the solid is not a manifold. */
  get coedges(): ReadonlyMap<Edge, readonly FaceCoedge[]> {
    if (this.knownUses) return this.knownUses;
    const coedges = new Map<Edge, FaceCoedge[]>();
    for (const face of this.faces) {
      for (const loop of face.loops) for (const { edge, sense } of loop) append(coedges, edge, { edge, sense, face });
    }
    return (this.knownUses = coedges);
  }

  /** In an order that transforms keep. */
  get edges(): readonly Edge[] {
    return this.edgeOrder ?? [...this.coedges.keys()];
  }

  transformed(map: Transform): CurvedBody {
    const growth = greatestStretch(map);
    if (this.faces.length > 0 && !(growth > 0.5 && growth < 2))
      requireCurvedSize('transform', growth * longestSide(this.box));
    const vertex = memoised((old: Vertex) => new Vertex(map.point(old.point), old.tolerance * growth));
    const curve = memoised((old: EdgeCurve) => old.transform(map));
    const edge = memoised((old: Edge) => {
      const [t0, t1] = rangeOnImage(old, curve(old.curve));
      return new Edge(curve(old.curve), t0, t1, vertex(old.start), vertex(old.end), old.tolerance * growth);
    });
    const surface = memoised((old: FaceSurface) => old.image(map));
    const mirrors = map.determinant < 0;
    const faces = this.faces.map((face) => {
      const loops = face.loops.map((loop) => loop.map(({ edge: old, sense }) => ({ edge: edge(old), sense })));
      return new Face(surface(face.surface), face.sense, mirrors ? loops.map(reversedLoop) : loops);
    });
    const contacts = this.contacts.map((point) => map.point(point));
    const edgeOrder = mirrors || this.edgeOrder ? this.edges.map(edge) : undefined;
    return new CurvedBody(faces, this.resolution * growth, contacts, edgeOrder);
  }
}
