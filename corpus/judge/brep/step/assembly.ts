import { composeMatrices, identityMatrix, invertMatrix, matrixOf, type Matrix } from '../../../format/index.js';
import { groupBy } from '../groups.js';
import { StepError, type Entity, type StepFile } from './part21.js';
import { matrixOfPlacement, unitsOf, type Units } from './placement.js';

/** One use of a solid, or of a model made of loose shells. */
export interface PlacedItem {
  item: Entity;
  units: Units;
  /** From the item's own coordinates to the file's, in millimetres. */
  matrix: Matrix;
}

const solidTypes = ['MANIFOLD_SOLID_BREP', 'BREP_WITH_VOIDS', 'FACETED_BREP'];
const relationship = 'REPRESENTATION_RELATIONSHIP';
const transformed = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';
const deepestAssembly = 100;
const mostUses = 100_000;

export const isSolid = (item: Entity): boolean => solidTypes.some((type) => item.is(type));

/** Depth first through the products: the components of each, and then its own shape. */
export function placedItems(file: StepFile): PlacedItem[] {
  return new Assembly(file).placed;
}

const sidesOf = (link: Entity): Entity[] => [2, 3].map((at) => link.fields(relationship).entity(at));
const itemsOf = (representation: Entity): Entity[] => representation.fields('REPRESENTATION').entities(1);

/** What a property is of: a product, or a use of one. An aspect of a shape stands for its product. */
function ownerOf(property: Entity): Entity | undefined {
  const owner = property.type === '' ? undefined : property.fields().optional(2);
  return owner?.is('SHAPE_ASPECT') ? owner.fields().entity(2).fields().optional(2) : owner;
}

class Assembly {
  readonly placed: PlacedItem[] = [];
  private readonly shapes: Map<Entity | undefined, Entity[]>;
  private readonly uses: Map<Entity, Entity[]>;
  private readonly placings: Map<Entity | undefined, Entity[]>;
  private readonly ties: Map<Entity, Entity[][]>;
  private visits = 0;

  constructor(file: StepFile) {
    const definitions = file.all('SHAPE_DEFINITION_REPRESENTATION');
    const uses = file.all('NEXT_ASSEMBLY_USAGE_OCCURRENCE');
    const placings = file.all('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION');
    const placingLinks = new Set(placings.map((placing) => placing.fields().entity(0)));
    const ties = file
      .all('SHAPE_REPRESENTATION_RELATIONSHIP')
      .filter((link) => !placingLinks.has(link) && !link.is(transformed))
      .filter((link) => [2, 3].every((at) => link.fields(relationship).optional(at)))
      .flatMap((link) => [sidesOf(link), sidesOf(link).reverse()]);
    this.shapes = groupBy(definitions, (definition) => ownerOf(definition.fields().entity(0)));
    this.uses = groupBy(uses, (use) => use.fields().entity(3));
    this.placings = groupBy(placings, (placing) => ownerOf(placing.fields().entity(1)));
    this.ties = groupBy(ties, ([from]) => from);

    const components = new Set(uses.map((use) => use.fields().entity(4)));
    for (const product of file.all('PRODUCT_DEFINITION', 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS'))
      if (!components.has(product)) this.addProduct(product, identityMatrix, 0);
    if (this.placed.length > 0) return;
    const bare = file.all('ADVANCED_BREP_SHAPE_REPRESENTATION', 'FACETED_BREP_SHAPE_REPRESENTATION');
    this.addShapes(bare, identityMatrix, 0);
  }

  private shapesOf(product: Entity): Entity[] {
    return (this.shapes.get(product) ?? []).flatMap((definition) => definition.fields().optional(1) ?? []);
  }

  private addProduct(product: Entity, matrix: Matrix, depth: number): void {
    this.enter(product, depth);
    const own = this.shapesOf(product);
    for (const use of this.uses.get(product) ?? []) {
      const component = use.fields().entity(4);
      const link = this.placings.get(use)?.[0].fields().entity(0);
      // A use that no relationship places is a mapped item of the product's own shape.
      if (link) this.addProduct(component, composeMatrices(this.motionOf(link, component), matrix), depth + 1);
    }
    this.addShapes(own, matrix, depth);
  }

  /** Writers disagree on which of the two representations, and which of the two placements, comes first. */
  private motionOf(link: Entity, component: Entity): Matrix {
    if (!link.is(transformed)) return identityMatrix;
    const [first, second] = sidesOf(link);
    const motion = link.fields(transformed).entity(-1);
    let matrix: Matrix;
    if (motion.is('ITEM_DEFINED_TRANSFORMATION')) {
      let [from, to] = [2, 3].map((at) => motion.fields().entity(at));
      const holds = (shape: Entity, item: Entity) => itemsOf(shape).includes(item);
      if (holds(first, to) && holds(second, from) && !holds(first, from) && !holds(second, to)) [from, to] = [to, from];
      matrix = between(from, unitsOf(first), to, unitsOf(second));
    } else matrix = matrixOfPlacement(motion, unitsOf(second));
    const shapes = this.withTied(this.shapesOf(component));
    return shapes.has(second) && !shapes.has(first) ? invertMatrix(matrix) : matrix;
  }

  private withTied(shapes: readonly Entity[]): Set<Entity> {
    const all = new Set(shapes);
    for (const shape of all) for (const [, other] of this.ties.get(shape) ?? []) all.add(other);
    return all;
  }

  private addShapes(shapes: readonly Entity[], matrix: Matrix, depth: number): void {
    const seen = new Set<Entity>();
    for (const shape of this.withTied(shapes)) {
      for (const item of itemsOf(shape)) {
        if (seen.has(item)) continue;
        seen.add(item);
        if (item.is('MAPPED_ITEM')) this.addMapped(item, unitsOf(shape), matrix, depth + 1);
        else if (isSolid(item) || item.is('SHELL_BASED_SURFACE_MODEL')) {
          const units = unitsOf(shape);
          this.placed.push({ item, units, matrix: composeMatrices(matrixOf([{ scale: units.length }]), matrix) });
        }
      }
    }
  }

  private addMapped(item: Entity, units: Units, matrix: Matrix, depth: number): void {
    this.enter(item, depth);
    const fields = item.fields('MAPPED_ITEM');
    const source = fields.entity(-2).fields();
    const shape = source.entity(1);
    const motion = between(source.entity(0), unitsOf(shape), fields.entity(-1), units);
    this.addShapes([shape], composeMatrices(motion, matrix), depth);
  }

  private enter(part: Entity, depth: number): void {
    if (depth > deepestAssembly) part.fail(`holds itself, or lies more than ${deepestAssembly} assemblies deep`);
    if (++this.visits > mostUses) throw new StepError(`it places more than ${mostUses} components`, true);
  }
}

function between(from: Entity, fromUnits: Units, to: Entity, toUnits: Units): Matrix {
  return composeMatrices(invertMatrix(matrixOfPlacement(from, fromUnits)), matrixOfPlacement(to, toUnits));
}
