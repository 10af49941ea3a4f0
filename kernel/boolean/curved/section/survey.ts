import type { Range } from '../../../geometry/curve.js';
import { cross, dot, norm, normalize, type Vec3 } from '../../../math/vec3.js';
import { inBox } from '../../../topology/curved/box.js';
import type { Axis, Carrier } from '../../../topology/curved/carrier.js';
import { contactsOf } from '../../../topology/curved/contacts.js';
import type { Path } from '../../../topology/curved/paths.js';
import { rootBetween, steps } from '../../../topology/curved/series.js';
import type { SurfacePair } from './pair.js';
import { probesOf, type Probe } from './probes.js';

/** Surfaces that meet at a smaller angle than this, where a probe touches, are taken to be tangent. */
const TANGENT = 1e-4;

/** What must be known of an intersection before it is traced: a point on every branch, and where tracing cannot go. */
export class Survey {
  readonly seeds: Vec3[] = [];
  /** Points of tangency. */
  readonly nodes: Vec3[] = [];
  /** Curves of tangency. */
  readonly tangents: Path[] = [];
  private readonly junctions: Vec3[] = [];

  constructor(private readonly pair: SurfacePair) {
    for (const probe of probesOf(pair)) this.follow(probe);
    this.nodes = [...this.nodes.filter((node) => !this.isOnTangent(node)), ...this.junctions];
  }

  isOnTangent(point: Vec3): boolean {
    return this.tangents.some((path) => this.pair.together(point, path.point(path.locate(point))));
  }

  private follow({ carrier, axis, value, critical }: Probe): void {
    const { pair } = this;
    const { path, range } = this.isoOf(carrier, axis, value);
    if (!(range[0] < range[1])) return;
    for (const { t, kind } of contactsOf(path, range, this.otherThan(carrier), pair.tolerance)) {
      const point = path.point(kind === 'along' ? range[0] + 0.4637 * (range[1] - range[0]) : t);
      const sine = norm(cross(pair.a.normal(point), pair.b.normal(point)));
      if (sine < TANGENT && (kind === 'touch' || kind === 'along') && this.findTangent(point)) continue;
      if (!inBox(pair.box, point)) continue;
      const isNode = critical && kind === 'touch' && sine < TANGENT;
      if (!isNode) this.seeds.push(point);
      else if (!this.nodes.some((node) => pair.together(node, point))) this.nodes.push(point);
    }
  }

  private otherThan(carrier: Carrier): Carrier {
    return carrier === this.pair.a ? this.pair.b : this.pair.a;
  }

  private isoOf(carrier: Carrier, axis: Axis, value: number): { path: Path; range: Range } {
    const path = carrier.isoPath(axis, value);
    const range = path.kind === 'series' ? ([0, path.pieces.length] as const) : carrier.window(this.pair.box)[1 - axis];
    return { path, range };
  }

  /** Analytic surfaces are tangent along a curve only if it is a ruling, a meridian or a parallel of one of them. */
  private findTangent(point: Vec3): boolean {
    const { pair } = this;
    if (this.isOnTangent(point)) return true;
    for (const carrier of [pair.a, pair.b]) {
      if (carrier.kind === 'plane' || carrier.kind === 'sphere') continue;
      for (const axis of [0, 1] as const) {
        const { path, range } = this.isoOf(carrier, axis, carrier.uv(point)[axis]);
        const touches = (t: number): boolean => {
          const place = path.point(t);
          const sine = norm(cross(pair.a.normal(place), pair.b.normal(place)));
          return pair.holds(place) && sine * pair.radiusAt(place) <= 30 * pair.tolerance + 1e-8 * pair.radiusAt(place);
        };
        if (
          !steps(range[0], range[1], (range[1] - range[0]) / 9)
            .slice(1, -1)
            .every(touches)
        )
          continue;
        this.tangents.push(path);
        this.junctions.push(...this.junctionsOf(path, range));
        return true;
      }
    }
    return false;
  }

  /** Where the surfaces change sides along a curve of tangency, another branch crosses it. */
  private junctionsOf(path: Path, [from, to]: Range): Vec3[] {
    const { pair } = this;
    const parting = (t: number): number => {
      const point = path.point(t);
      const across = normalize(cross(pair.a.normal(point), path.velocity(t)));
      return dot(pair.parting(point, across), across);
    };
    const ts = steps(from + 1e-6 * (to - from), to, (to - from) / 24);
    const values = ts.map(parting);
    const junctions: Vec3[] = [];
    for (let i = 1; i < ts.length; i++) {
      if (values[i - 1] * values[i] < 0)
        junctions.push(path.point(rootBetween(parting, ts[i - 1], ts[i], values[i - 1], values[i])));
    }
    return junctions.filter((point) => inBox(pair.box, point));
  }
}
