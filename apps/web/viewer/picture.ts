import * as THREE from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import { MARK_COLOURS } from './colours.js';
import { boxSegments, creases, curveSegments, sectionOutline } from './outlines.js';
import { Region } from './region.js';
import type { Display, Layer, Mark, Mesh, Segment } from './scene.js';
import type { View } from './view.js';

/** Facets that stand for a curved face bend by less than this many radians. */
const SMOOTH_CREASE = 0.6;
/** Just above the rounding of a normal, as faces that meet at a tiny angle are what the farm is about. */
const FLAT_CREASE = 1e-12;

const geometryOf = (positions: number[]) =>
  new THREE.BufferGeometry().setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));

function spriteOf(paint: (context: CanvasRenderingContext2D) => void): THREE.Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  const context = canvas.getContext('2d');
  if (context) paint(Object.assign(context, { fillStyle: '#fff', strokeStyle: '#fff', lineWidth: 7 }));
  return new THREE.CanvasTexture(canvas);
}

function circle(radius: number): Path2D {
  const path = new Path2D();
  path.arc(32, 32, radius, 0, 2 * Math.PI);
  return path;
}

const DOT = spriteOf((context) => context.fill(circle(28)));
const RING = spriteOf((context) => {
  context.stroke(circle(26));
  context.fill(circle(6));
});

/** What one pane shows, as three.js objects in the coordinates of the region round the view. */
export class Picture {
  private readonly group = new THREE.Group();
  private readonly resources: { dispose(): void }[] = [];
  private readonly edges = new Map<Mesh, Segment[]>();
  private region = new Region([0, 0, 0], 1);
  private display: Display | undefined;

  constructor(
    private readonly layers: readonly Layer[],
    private readonly marks: readonly Mark[],
  ) {}

  /** The objects to draw for a view. They are built again only when the view has left their region. */
  prepare(view: View, display: Display): { group: THREE.Group; region: Region } {
    const target = view.target.toArray();
    if (display !== this.display || !this.region.serves(target, view.reach)) {
      if (display.allEdges !== this.display?.allEdges) this.edges.clear();
      this.dispose();
      this.display = display;
      this.region = new Region(target, view.reach);
      for (const layer of this.layers) this.addLayer(layer, display);
      for (const mark of this.marks) this.addMark(mark);
    }
    return { group: this.group, region: this.region };
  }

  dispose(): void {
    for (const resource of this.resources.splice(0)) resource.dispose();
    this.group.clear();
    this.display = undefined;
  }

  private add(object: THREE.Object3D & { geometry: THREE.BufferGeometry; material: THREE.Material }, order = 0): void {
    this.resources.push(object.geometry, object.material);
    this.group.add(Object.assign(object, { renderOrder: order, frustumCulled: false }));
  }

  private planes({ section }: Display): THREE.Plane[] {
    if (!section) return [];
    const normal = new THREE.Vector3().setComponent(section.axis, -section.side);
    const distance = this.region.local([section.at, section.at, section.at])[section.axis];
    return [new THREE.Plane(normal, section.side * distance)];
  }

  private addLayer(layer: Layer, display: Display): void {
    const { colour: color } = layer;
    const clippingPlanes = this.planes(display);
    const depthTest = layer.role !== 'mark';
    const isAside = layer.role === 'aside';
    if (layer.mesh) this.addMesh(layer, layer.mesh, display);
    const boxes = geometryOf(this.region.segments(boxSegments(layer)));
    this.add(
      new THREE.LineSegments(
        boxes,
        new THREE.LineBasicMaterial({
          color,
          clippingPlanes,
          transparent: true,
          opacity: depthTest ? 0.45 : 1,
          depthTest,
        }),
      ),
    );
    this.addThickLines(curveSegments(layer), {
      color,
      linewidth: isAside ? 1 : 2.5,
      clippingPlanes,
      depthTest,
    });
    const dots = { color, size: isAside ? 6 : 8, map: DOT, clippingPlanes, depthTest: false };
    this.addPoints(layer.points ?? [], dots, isAside ? 1 : 3);
  }

  private addMesh(layer: Layer, mesh: Mesh, display: Display): void {
    const color = new THREE.Color(layer.colour);
    const clippingPlanes = this.planes(display);
    const faces = geometryOf(this.region.triangles(mesh.vertices, mesh.triangles));
    const shared = { clippingPlanes, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    const isGlass = layer.role !== 'result';
    const glass = isGlass && {
      transparent: true,
      opacity: layer.role === 'aside' ? 0.1 : 0.19,
      depthWrite: false,
      side: THREE.DoubleSide,
    };
    this.add(new THREE.Mesh(faces, new THREE.MeshLambertMaterial({ ...shared, ...glass, color, flatShading: true })));
    if (!isGlass) {
      // Unlit backs make a cut solid look filled, and betray holes and faces that are inside out.
      this.add(
        new THREE.Mesh(faces, new THREE.MeshBasicMaterial({ ...shared, color: '#e3b877', side: THREE.BackSide })),
      );
    }

    const bend = display.allEdges ? 0 : layer.curved ? SMOOTH_CREASE : FLAT_CREASE;
    const edges = this.edges.get(mesh) ?? creases(mesh, bend);
    this.edges.set(mesh, edges);
    const ink = isGlass ? color.clone().multiplyScalar(display.dark ? 1 : 0.45) : new THREE.Color('#27303d');
    const lines = new THREE.LineBasicMaterial({
      color: ink,
      clippingPlanes,
      transparent: true,
      opacity: edges.length > 3000 ? 0.4 : 0.9,
    });
    this.add(new THREE.LineSegments(geometryOf(this.region.segments(edges)), lines), 1);
    if (display.section) {
      const outline = sectionOutline(mesh, display.section.axis, display.section.at);
      this.addThickLines(outline, { color: isGlass ? ink : '#8a5a00', linewidth: 2 });
    }
  }

  /** Marks show through everything, and each has a ring, since it may be far smaller than a pixel. */
  private addMark({ kind, focus, ends }: Mark): void {
    const style = { color: MARK_COLOURS[kind], depthTest: false };
    if (ends) this.addThickLines([ends], { ...style, linewidth: 3.5 });
    this.addPoints([focus], { ...style, map: RING, size: kind === 'witness' ? 24 : 11 });
  }

  private addThickLines(segments: readonly Segment[], style: ConstructorParameters<typeof LineMaterial>[0]): void {
    const positions = this.region.segments(segments);
    if (positions.length === 0) return;
    const material = new LineMaterial({ ...style, transparent: true });
    this.add(new LineSegments2(new LineSegmentsGeometry().setPositions(positions), material), 2);
  }

  private addPoints(points: readonly (readonly number[])[], style: THREE.PointsMaterialParameters, order = 3): void {
    const positions = this.region.points(points);
    if (positions.length === 0) return;
    const material = new THREE.PointsMaterial({ ...style, sizeAttenuation: false, transparent: true, alphaTest: 0.1 });
    this.add(new THREE.Points(geometryOf(positions), material), order);
  }
}
