import type { Poly_Triangulation, TopLoc_Location, TopoDS_Face, TopoDS_Shape } from 'replicad-opencascadejs';
import type { Mesh } from '../../../corpus/format/index.js';
import type { Scope } from './scope.js';

/** As a part of the result's diagonal. */
const CHORD = 1e-3;
const RADIANS_PER_SEGMENT = 0.35;

/**
 * Open CASCADE meshes each face apart. The faces are joined here by its own topology, along the edges that they share,
 * so that the mesh is closed exactly when the B-rep is, whatever the gaps between the faces' coordinates.
 */
export function meshOf(scope: Scope, shape: TopoDS_Shape): { mesh: Mesh; chordTolerance: number } {
  const { oc } = scope;
  const bounds = scope.own(new oc.Bnd_Box());
  oc.BRepBndLib.Add(shape, bounds, false);
  const faces = scope.parts(shape, oc.TopAbs_ShapeEnum.TopAbs_FACE).map((face) => scope.own(oc.TopoDS.Face(face)));
  const attempt = (fineness: number): Stitcher => {
    const chord = Math.max((CHORD * Math.sqrt(bounds.SquareExtent())) / fineness, 1e-7);
    oc.BRepTools.Clean(shape, true);
    scope.own(new oc.BRepMesh_IncrementalMesh(shape, chord, false, RADIANS_PER_SEGMENT / Math.sqrt(fineness), false));
    const stitcher = new Stitcher(scope, chord);
    for (const face of faces) stitcher.add(face);
    return stitcher;
  };
  // The mesher gives up on a face whose edges come so close that their chords cross. That is no fault of the Boolean.
  let stitcher = attempt(1);
  for (const fineness of [7, 50]) if (!stitcher.isComplete) stitcher = attempt(fineness);
  // The chord is an aim, and what was reached is measured only at the middles of triangles and edges.
  return { mesh: stitcher.mesh(), chordTolerance: 2 * stitcher.deflection };
}

class Stitcher {
  isComplete = true;
  private readonly coordinates: number[] = [];
  private readonly corners: number[] = [];
  /** A forest: nodes with one root are one vertex. */
  private readonly parents: number[] = [];
  /** The edges met so far, by their hash. */
  private readonly edges = new Map<number, { edge: TopoDS_Shape; nodes: number[] }[]>();

  constructor(
    private readonly scope: Scope,
    public deflection: number,
  ) {}

  /** A face that the mesher gave up on leaves a hole, as it does in the files that users export. */
  add(face: TopoDS_Face): void {
    const { oc } = this.scope;
    const location = this.scope.own(new oc.TopLoc_Location());
    const triangulation: Poly_Triangulation | null = oc.BRep_Tool.Triangulation(face, location, 0);
    this.isComplete &&= Boolean(triangulation);
    if (!triangulation) return;
    this.scope.own(triangulation);
    this.deflection = Math.max(this.deflection, triangulation.Deflection());
    // Open CASCADE counts from 1.
    const base = this.parents.length - 1;
    this.addNodes(triangulation, location);
    const order = face.Orientation() === oc.TopAbs_Orientation.TopAbs_REVERSED ? [1, 3, 2] : [1, 2, 3];
    for (let i = 1, count = triangulation.NbTriangles(); i <= count; i++) {
      const triangle = triangulation.Triangle(i);
      for (const corner of order) this.corners.push(base + triangle.Value(corner));
      triangle.delete();
    }
    this.joinAlongEdges(face, triangulation, location, base);
  }

  mesh(): Mesh {
    const numbers = new Map<number, number>();
    const triangles: number[] = [];
    for (let i = 0; i < this.corners.length; i += 3) {
      const roots = this.corners.slice(i, i + 3).map((node) => this.rootOf(node));
      // At a pole or an apex, a whole edge is one point.
      if (new Set(roots).size < 3) continue;
      for (const root of roots) {
        const number = numbers.get(root) ?? numbers.size;
        numbers.set(root, number);
        triangles.push(number);
      }
    }
    const positions = [...numbers.keys()].flatMap((root) => this.coordinates.slice(3 * root, 3 * root + 3));
    return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
  }

  private addNodes(triangulation: Poly_Triangulation, location: TopLoc_Location): void {
    const placement = this.scope.own(location.Transformation());
    for (let i = 1, count = triangulation.NbNodes(); i <= count; i++) {
      const node = triangulation.Node(i);
      node.Transform(placement);
      this.coordinates.push(node.X(), node.Y(), node.Z());
      this.parents.push(this.parents.length);
      node.delete();
    }
  }

  private joinAlongEdges(
    face: TopoDS_Face,
    triangulation: Poly_Triangulation,
    at: TopLoc_Location,
    base: number,
  ): void {
    const { scope } = this;
    const { BRep_Tool, TopAbs_ShapeEnum, TopoDS } = scope.oc;
    for (const part of scope.parts(face, TopAbs_ShapeEnum.TopAbs_EDGE)) {
      const edge = scope.own(TopoDS.Edge(part));
      const polygon = BRep_Tool.PolygonOnTriangulation(edge, triangulation, at);
      if (!polygon) continue;
      const nodes = Array.from({ length: scope.own(polygon).NbNodes() }, (_, i) => base + polygon.Node(i + 1));
      const earlier = BRep_Tool.Degenerated(edge) ? nodes.map(() => nodes[0]) : this.firstNodesOf(edge, nodes);
      if (earlier.length === nodes.length)
        nodes.forEach((node, i) => (this.parents[this.rootOf(node)] = this.rootOf(earlier[i])));
    }
  }

  /** The nodes along an edge in the first face that had it. */
  private firstNodesOf(edge: TopoDS_Shape, nodes: number[]): number[] {
    const hash = this.scope.oc.ReplicadShapeHasher.HashCode(edge, 2 ** 30);
    const alike = this.edges.get(hash) ?? [];
    const known = alike.find((entry) => entry.edge.IsSame(edge));
    if (!known) this.edges.set(hash, [...alike, { edge, nodes }]);
    return known?.nodes ?? nodes;
  }

  private rootOf(node: number): number {
    let at = node;
    while (this.parents[at] !== at) at = this.parents[at] = this.parents[this.parents[at]];
    return at;
  }
}
