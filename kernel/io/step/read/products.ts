/** What a file says of its products and their shapes, gathered so that each link can be followed from either end. */
import { append } from '../../../math/collections.js';
import type { Entity } from './entity.js';
import type { Exchange } from './exchange.js';

const PRODUCTS = ['PRODUCT_DEFINITION', 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS'];
const USAGES = ['NEXT_ASSEMBLY_USAGE_OCCURRENCE', 'QUANTIFIED_ASSEMBLY_COMPONENT_USAGE', 'ASSEMBLY_COMPONENT_USAGE'];
export const PLACING = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';

/** One place of a product in an assembly. */
export interface Usage {
  readonly entity: Entity;
  readonly component: Entity;
  /** Between the shapes of the two. Without it, a mapped item of the assembly's shape places the component. */
  readonly relationship?: Entity;
}

export function endsOf(relationship: Entity): [Entity, Entity] {
  const [first, second] = relationship.attributes('REPRESENTATION_RELATIONSHIP', 0).slice(2);
  return [first.entity(), second.entity()];
}

export function nameOf(product: Entity): string {
  const formation = product.attributes('PRODUCT_DEFINITION', 0)[2].entity();
  const [id, name] = formation.attributes('PRODUCT_DEFINITION_FORMATION', 0)[2].entity().attributes('PRODUCT', 0);
  return name.text().trim() || id.text().trim();
}

/** What a property, such as a shape, belongs to. */
const subjectOf = (property: Entity): Entity => property.attributes('PROPERTY_DEFINITION', 0)[2].entity();

export class Products {
  readonly all: Entity[];
  /** The representations of each product's shape. */
  readonly shapes = new Map<Entity, Entity[]>();
  readonly usages = new Map<Entity, Usage[]>();
  /** For each representation, those that hold more of the same shape in the same coordinates. */
  readonly ties = new Map<Entity, Entity[]>();
  /** For each representation, the relationships that place another in it and belong to no usage. */
  readonly placings = new Map<Entity, Entity[]>();
  /** The representations that are some product's shape. */
  private readonly owned = new Set<Entity>();

  constructor(exchange: Exchange) {
    this.all = exchange.all(...PRODUCTS);
    for (const link of exchange.all('SHAPE_DEFINITION_REPRESENTATION')) this.addShape(link);
    const relationships = new Map<Entity, Entity>();
    for (const link of exchange.all('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION')) {
      const [relationship, shape] = link.attributes('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION', 0);
      const usage = subjectOf(shape.entity());
      if (!usage.is(...USAGES, 'SPECIFIED_HIGHER_USAGE_OCCURRENCE')) usage.unsupported('a use of a component');
      relationships.set(usage, relationship.entity());
    }
    for (const entity of exchange.all(...USAGES)) {
      const [assembly, component] = entity.attributes('PRODUCT_DEFINITION_RELATIONSHIP', 0).slice(3);
      const usage = { entity, component: component.entity(...PRODUCTS), relationship: relationships.get(entity) };
      append(this.usages, assembly.entity(...PRODUCTS), usage);
    }
    const claimed = new Set(relationships.values());
    for (const relationship of exchange.all('SHAPE_REPRESENTATION_RELATIONSHIP', PLACING)) {
      if (claimed.has(relationship)) continue;
      const [first, second] = endsOf(relationship);
      if (relationship.is(PLACING)) append(this.placings, second, relationship);
      else {
        append(this.ties, first, second);
        append(this.ties, second, first);
      }
    }
  }

  /** These representations and all that are tied to them, short of other products' shapes. */
  withTies(representations: readonly Entity[]): Set<Entity> {
    const found = new Set(representations);
    for (const each of found) for (const tied of this.ties.get(each) ?? []) if (!this.owned.has(tied)) found.add(tied);
    return found;
  }

  private addShape(link: Entity): void {
    const [definition, used] = link.attributes('PROPERTY_DEFINITION_REPRESENTATION', 0);
    if (!used.isGiven) return;
    const property = definition.entity();
    if (!property.is('PRODUCT_DEFINITION_SHAPE', 'PROPERTY_DEFINITION')) return;
    const subject = subjectOf(property);
    if (property.is('PRODUCT_DEFINITION_SHAPE') && subject.is(...PRODUCTS)) {
      append(this.shapes, subject, used.entity());
      this.owned.add(used.entity());
    } else if (subject.is('SHAPE_ASPECT') && used.entity().types.some((type) => type.includes('BREP'))) {
      // A part of several bodies may give each as an aspect of its shape.
      append(this.shapes, subjectOf(subject.attributes('SHAPE_ASPECT', 0)[2].entity()), used.entity());
    }
  }
}
