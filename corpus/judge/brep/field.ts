import type { Point } from '../../format/index.js';
import { MovedField, type Face, type Field, type Placement } from '../solid/field.js';
import { diagonal, distanceToBox, widen, type Box } from '../space/box.js';
import { along, minus, norm, times } from '../space/vectors.js';
import type { Body } from './body.js';
import { Nearest, tubeWidth, type Contact } from './nearest.js';
import { heightOver, Plane } from './surfaces.js';

/** As a share of a body's reach from its origin, how sharply a foot on its faces can be found. */
export const footRounding = 1e-13;
/** Further from the mesh than so many times its straying, the mesh's own distance is close enough. */
const clearance = 8;
/** Beyond this share of a body's size, which is more than any chord may be, a lower bound of the distance serves. */
const farShare = 0.025;
const askew: Point = [0.0313, 0.0571, 0.0419];

/** The signed distance to a body's true faces. It is 0 all through the tube of a loose edge, and only there. */
export class BodyField implements Field {
  readonly box: Box;
  readonly cost = 1000;
  readonly nearest: Nearest;
  private readonly size: number;
  private readonly rounding: number;
  readonly widestTube: number;

  constructor(readonly body: Body) {
    this.widestTube = tubeWidth * [...body.edges.values()].reduce((most, { gap }) => Math.max(most, gap), 0);
    this.box = widen(body.tree.box, body.stray + this.widestTube);
    this.size = diagonal(this.box);
    this.rounding = footRounding * Math.max(...this.box.map(Math.abs));
    this.nearest = new Nearest(body, this.rounding);
  }

  at(x: number, y: number, z: number): number {
    const { body, nearest } = this;
    const point: Point = [x, y, z];
    const doubt = body.stray + this.widestTube + this.rounding;
    const far = Math.max(farShare * this.size, 2 * clearance * doubt);
    const outside = distanceToBox(this.box, x, y, z);
    if (outside > far) return outside;
    if (nearest.isOnLastFace(point, this.rounding)) return 0;
    const rough = nearest.roughDistance(point, far);
    if (rough > clearance * doubt) return this.meshHolds(point, rough) ? doubt - rough : rough - doubt;
    if (nearest.isInTube(point)) return 0;
    const contact = nearest.nearest(point, rough + doubt, this.rounding);
    if (!contact || contact.distance <= this.rounding) return 0;
    return this.isBehind(point, contact) ? -contact.distance : contact.distance;
  }

  facesNear(point: Point, distance: number): Face[][] {
    const reach = distance + (this.nearest.isInTube(point) ? this.widestTube : 0);
    const contacts = this.nearest
      .within(point, reach)
      .filter((contact) => contact.distance <= distance || this.nearest.isInTube(point, contact.face));
    return contacts.length === 0 ? [] : [contacts.map((contact) => this.faceOf(contact))];
  }

  placed(placement: Placement): Field {
    return new MovedField(this, placement);
  }

  /** A point that is nearest to an edge is a right angle or more from each face there, so it is clear of their facets too. */
  private isBehind(point: Point, { foot, rim }: Contact): boolean {
    if (!rim) return heightOver(foot, point) < 0;
    const arm = minus(point, rim.point);
    return this.meshHolds(along(rim.onMesh, arm, 1), norm(arm));
  }

  /** The point is `clear` of the mesh, so it may be moved off the planes in which a part's edges tend to lie. */
  private meshHolds(point: Point, clear: number): boolean {
    return this.body.winding(along(point, askew, clear)) > 0;
  }

  private faceOf({ face, foot }: Contact): Face {
    const { nearest } = this;
    const offset = (point: Point): Point => {
      const found = face.surface.isSearched ? nearest.footOn(face, point, foot.uv) : face.foot(point);
      // A spline stops at its border, so beyond that it goes on along its tangent plane.
      const away = times(found.normal, heightOver(found, point));
      return norm(away) <= this.rounding || (norm(away) <= 2 * this.widestTube && nearest.isInTube(point, face))
        ? [0, 0, 0]
        : away;
    };
    return { normal: foot.normal, curved: !(face.surface instanceof Plane), offset };
  }
}
