import type { Polyhedron } from './polyhedron.js';

/**
 * How to make a solid again from its primitives in exact arithmetic, which cannot fail. It holds no intermediate
 * result, so keeping it is cheap, and it is followed only when nothing else will do.
 */
export class Recipe {
  private result: Polyhedron | undefined;

  constructor(
    private ingredients: readonly Recipe[],
    private readonly make: (ingredients: Polyhedron[]) => Polyhedron,
  ) {}

  static known(polyhedron: Polyhedron): Recipe {
    return new Recipe([], () => polyhedron);
  }

  /** Works without recursion, since a chain of Booleans may be of any length. */
  follow(): Polyhedron {
    const waiting: Recipe[] = [this];
    for (let step = waiting.at(-1); step; step = waiting.at(-1)) {
      const missing = step.ingredients.find((ingredient) => !ingredient.result);
      if (missing) {
        waiting.push(missing);
        continue;
      }
      step.result ??= step.make(step.ingredients.map((ingredient) => ingredient.result as Polyhedron));
      step.ingredients = [];
      waiting.pop();
    }
    return this.result as Polyhedron;
  }
}
