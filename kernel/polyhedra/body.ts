import { boxMagnitude, indices, overlappingPairs } from '../math/box-pairs.js';
import { greatestStretch, type Transform } from '../math/transform.js';
import { isDelicate } from './detail.js';
import { spaceOf } from './exact-space.js';
import { flattenExactly } from './flatten.js';
import { normalizePolyhedron } from './normalize.js';
import { place } from './place.js';
import type { Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';
import { Recipe } from './recipe.js';
import { Contradiction } from './space.js';
import { TolerantSpace } from './tolerant-space.js';

/** A polyhedral solid: a boundary in doubles for everyday work, and the means to get it in exact numbers. */
export class PlanarBody {
  readonly kind = 'planar';
  private placed: Polyhedron | undefined;

  /**
   * @param tolerance the largest that any Boolean behind it worked at; 0 if none did, and `recipe` gives this very solid
   * @param placement transforms that are yet to be applied to `base`
   */
  constructor(
    private readonly base: Polyhedron,
    readonly recipe: Recipe,
    readonly tolerance = 0,
    private readonly placement: readonly Transform[] = [],
  ) {}

  static exactly(polyhedron: Polyhedron, tolerance = 0): PlanarBody {
    return new PlanarBody(polyhedron, Recipe.known(polyhedron), tolerance);
  }

  /** For polygons that are known to form a proper polyhedron. */
  static trusted(polyhedron: Polyhedron): PlanarBody {
    return new PlanarBody(polyhedron, new Recipe([], () => flattenExactly(polyhedron)));
  }

  /** The boundary. It carries exact geometry whenever it has detail too fine for doubles to hold. */
  get polyhedron(): Polyhedron {
    if (!this.placed) {
      const placed = place(this.base, this.placement);
      this.placed = placed.exact || !isDelicate(placed) ? placed : this.exactFrom(placed);
    }
    return this.placed;
  }

  /** The boundary with exact geometry, and with the same sources. */
  get exactForm(): Polyhedron {
    return this.polyhedron.exact ? this.polyhedron : this.exactFrom(this.polyhedron);
  }

  transformed(transform: Transform): PlanarBody {
    const tolerance = this.tolerance && this.tolerance * greatestStretch(transform);
    const [base, placement] = this.placed ? [this.placed, [transform]] : [this.base, [...this.placement, transform]];
    return new PlanarBody(base, placedRecipe(this.recipe, transform), tolerance, placement);
  }

  /** The same solid, with its faces' sources numbered on from `first`. */
  numberedFrom(first: number): PlanarBody {
    const { polyhedron } = this;
    const sources = indices(first, first + polyhedron.faceCount);
    return new PlanarBody(polyhedron.with({ sources }), this.recipe, this.tolerance);
  }

  private exactFrom(rounded: Polyhedron): Polyhedron {
    if (this.tolerance > 0 && !isDelicate(rounded)) {
      try {
        return normalizePolyhedron(spaceOf(flattenExactly(rounded)), spaceOf);
      } catch (error) {
        // Taken at its word it crosses itself by a rounding, so it must be made again from its primitives.
        if (!(error instanceof Contradiction)) throw error;
      }
    }
    return withSourcesOf(this.recipe.follow(), rounded, this.tolerance);
  }
}

function placedRecipe(recipe: Recipe, transform: Transform): Recipe {
  return new Recipe([recipe], ([polyhedron]) => place(polyhedron, [transform]));
}

/** Gives each face the source of the model's face that it lies nearest to. */
function withSourcesOf(polyhedron: Polyhedron, model: Polyhedron, tolerance: number): Polyhedron {
  const margin = 4 * tolerance + roundingAt(boxMagnitude(model.bounds));
  const faces = (of: Polyhedron) => ({ boxes: of.boxes, ids: indices(0, of.faceCount) });
  const pairs = overlappingPairs(faces(polyhedron), faces(model), margin);
  const sources = new Int32Array(polyhedron.faceCount).fill(model.sources[0]);
  const best = new Float64Array(polyhedron.faceCount).fill(Infinity);
  const space = new TolerantSpace(model, 0);
  space.positions = polyhedron.positions;
  for (let i = 0; i < pairs.length; i += 2) {
    const [face, candidate] = [pairs[i], pairs[i + 1]];
    let distance = 0;
    for (let k = 0; k < 3; k++) distance -= margin * polyhedron.planes[4 * face + k] * model.planes[4 * candidate + k];
    let height = 0;
    for (let c = polyhedron.firstCorner(face); c < polyhedron.firstCorner(face + 1); c++) {
      height = Math.max(height, Math.abs(space.height(polyhedron.corners[c], candidate)));
    }
    if (distance + height >= best[face]) continue;
    best[face] = distance + height;
    sources[face] = model.sources[candidate];
  }
  return polyhedron.with({ sources });
}
