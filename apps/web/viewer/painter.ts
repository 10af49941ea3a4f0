import { AmbientLight, DirectionalLight, OrthographicCamera, Scene, Vector3, WebGLRenderer } from 'three';
import type { Picture } from './picture.js';
import { HALF_SIDE } from './region.js';
import type { Display } from './scene.js';
import { axesOf, type View } from './view.js';

/** Paints every pane with one WebGL context, since browsers allow a page only a few. */
class Painter {
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true });
  private readonly camera = new OrthographicCamera();
  private readonly scene = new Scene();

  constructor() {
    this.renderer.localClippingEnabled = true;
    const lamp = new DirectionalLight('#fff', 2.1);
    lamp.position.set(-0.45, 0.8, 0.75);
    this.camera.add(lamp, lamp.target);
    this.scene.add(this.camera, new AmbientLight('#fff', 1.5));
  }

  paint(canvas: HTMLCanvasElement, picture: Picture, view: View, display: Display): void {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (width === 0 || height === 0) return;
    const { group, region } = picture.prepare(view, display);
    const scale = view.reach / region.unit / Math.min(width, height);
    const { up, back } = axesOf(view);
    const target = new Vector3(...region.local(view.target.toArray()));
    const depth = 2 * HALF_SIDE;
    Object.assign(this.camera, {
      left: -width * scale,
      right: width * scale,
      top: height * scale,
      bottom: -height * scale,
      near: 0,
      far: 2 * depth,
      up,
    });
    this.camera.position.copy(target).addScaledVector(back, depth);
    this.camera.lookAt(target);
    this.camera.updateProjectionMatrix();

    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.scene.add(group);
    this.renderer.render(this.scene, this.camera);
    this.scene.remove(group);

    const source = this.renderer.domElement;
    Object.assign(canvas, { width: source.width, height: source.height }).getContext('2d')?.drawImage(source, 0, 0);
  }
}

let painter: Painter | null | undefined;

/** The page's painter, or null in a browser without WebGL. */
export function sharedPainter(): Painter | null {
  if (painter !== undefined) return painter;
  try {
    painter = new Painter();
  } catch {
    painter = null;
  }
  return painter;
}
