/** Walks the assembly, and lists each solid once for each place in which it stands. */
import { Transform } from '../../../math/transform.js';
import type { Entity } from './entity.js';
import type { Exchange } from './exchange.js';
import { LIMITS } from './limits.js';
import { readTransform } from './placements.js';
import { endsOf, nameOf, PLACING, Products, type Usage } from './products.js';
import { unitsOf, type Units } from './units.js';

export const SOLIDS = ['MANIFOLD_SOLID_BREP', 'BREP_WITH_VOIDS', 'FACETED_BREP'];

/** Solids that are given by a recipe and not by their faces. To skip one would leave a part out of the answer. */
const OTHER_SOLIDS = /^(CSG_SOLID|BOOLEAN_RESULT|SOLID_REPLICA|(EXTRUDED|REVOLVED|\w*SWEPT)_\w+_SOLID)$/;

/** Items that only serve to place or describe others. */
const AUXILIARY = /^(AXIS[12]_PLACEMENT|CARTESIAN_|DIRECTION$|\w*_REPRESENTATION_ITEM$|\w*STYLED_ITEM$)/;

const SHAPES = ['ADVANCED_BREP', 'FACETED_BREP', 'MANIFOLD_SURFACE'].map((kind) => `${kind}_SHAPE_REPRESENTATION`);

/** An item of a representation, in one of its places. */
export interface PlacedItem {
  readonly item: Entity;
  readonly representation: Entity;
  readonly product: string;
  /** In millimetres; absent where it stands as it is given. */
  readonly placement?: Transform;
}

/** Depth first, in the order of the file: a product's components, and then its own shape. */
export function placedItems(exchange: Exchange): PlacedItem[] {
  return new Assembly(exchange).items();
}

/** Something that holds others: a product, or a representation with those tied to it. */
interface Node {
  readonly entity: Entity;
  /** Items, and further nodes with the maps from their coordinates to this one's. */
  readonly members: (PlacedItem | Child)[];
  /** How many places there are in it, however deep, and how deep they go. */
  readonly size: number;
  readonly height: number;
}

interface Child {
  readonly node: Node;
  readonly placement?: Transform;
}

class Assembly {
  private readonly products: Products;
  private readonly nodes = new Map<Entity, Node>();
  private readonly open = new Set<Entity>();
  /** The products and representations that stand within another. */
  private readonly inner = new Set<Entity>();
  private readonly productNames = new Map<Entity, string>();

  constructor(private readonly exchange: Exchange) {
    this.products = new Products(exchange);
    for (const [product, shapes] of this.products.shapes)
      for (const shape of shapes) this.productNames.set(shape, nameOf(product));
  }

  items(): PlacedItem[] {
    const { products, inner } = this;
    // A file without products is read by its representations alone.
    const nodes =
      products.shapes.size > 0
        ? products.all.map((product) => this.productNode(product))
        : this.exchange
            .all(...SHAPES, 'SHAPE_REPRESENTATION')
            .flatMap((shape) => (inner.has(shape) ? [] : this.shapeNode(shape)));
    const roots = nodes.filter(({ entity }) => !inner.has(entity));
    const items: PlacedItem[] = [];
    const visit = ({ members }: Node, outer?: Transform): void => {
      for (const member of members) {
        if ('item' in member) items.push({ ...member, placement: outer });
        else visit(member.node, (outer && member.placement?.followedBy(outer)) ?? outer ?? member.placement);
      }
    };
    let size = 0;
    for (const root of roots) requireFewPlaces(root.entity, (size += root.size));
    for (const root of roots) visit(root);
    return items;
  }

  private productNode(product: Entity): Node {
    return this.node(product, () => {
      const { products } = this;
      const shapes = products.withTies(products.shapes.get(product) ?? []);
      const own = this.membersOf(shapes, nameOf(product));
      const mapped = new Set(own.flatMap((member) => ('node' in member ? member.node.entity : [])));
      const components = (products.usages.get(product) ?? []).flatMap((usage): Child | [] => {
        const { component, relationship } = usage;
        const child = { node: this.productNode(component), placement: this.placementOf(usage, shapes) };
        this.inner.add(component);
        const isMapped = (): boolean =>
          [...products.withTies(products.shapes.get(component) ?? [])].some((shape) => mapped.has(shape));
        return !relationship && isMapped() ? [] : child;
      });
      return [...components, ...own];
    });
  }

  private shapeNode(shape: Entity): Node {
    return this.node(shape, () => {
      const shapes = this.products.withTies([shape]);
      for (const tied of shapes) if (tied !== shape) this.inner.add(tied);
      return this.membersOf(shapes, this.productNames.get(shape) ?? '');
    });
  }

  private node(entity: Entity, list: () => Node['members']): Node {
    let node = this.nodes.get(entity);
    if (node) return node;
    if (this.open.has(entity)) entity.fail('is a component of itself');
    const tooDeep = `its assemblies nest deeper than the limit of ${LIMITS.nesting}`;
    if (this.open.size > LIMITS.nesting) entity.fail(tooDeep);
    this.open.add(entity);
    const members = list();
    this.open.delete(entity);
    let [size, height] = [members.length, 0];
    for (const member of members) {
      if ('item' in member) continue;
      size += member.node.size;
      height = Math.max(height, member.node.height + 1);
    }
    if (height > LIMITS.nesting) entity.fail(tooDeep);
    requireFewPlaces(entity, size);
    this.nodes.set(entity, (node = { entity, members, size, height }));
    return node;
  }

  private membersOf(shapes: ReadonlySet<Entity>, product: string): Node['members'] {
    const members: Node['members'] = [];
    const seen = new Set<Entity>();
    const place = (shape: Entity, placement: Transform): void => {
      members.push({ node: this.shapeNode(shape), placement });
      this.inner.add(shape);
    };
    for (const representation of shapes) {
      for (const item of itemsOf(representation)) {
        if (seen.has(item)) continue;
        seen.add(item);
        if (item.types.some((type) => OTHER_SOLIDS.test(type))) item.unsupported('a kind of solid');
        if (item.is('MAPPED_ITEM')) place(...mappingOf(item, unitsOf(representation)));
        else if (item.is(...SOLIDS) || !item.types.some((type) => AUXILIARY.test(type)))
          members.push({ item, representation, product });
      }
      for (const relationship of this.products.placings.get(representation) ?? [])
        place(endsOf(relationship)[0], transformOf(relationship));
    }
    return members;
  }

  /** The component's shape should come first in the relationship, but some exporters put the assembly's there. */
  private placementOf({ relationship }: Usage, assembly: ReadonlySet<Entity>): Transform | undefined {
    if (!relationship?.is(PLACING)) return undefined;
    const [first, second] = endsOf(relationship);
    const transform = transformOf(relationship);
    return assembly.has(first) && !assembly.has(second) ? transform.inverse() : transform;
  }
}

function requireFewPlaces(entity: Entity, count: number): void {
  if (count > LIMITS.placements) entity.fail(`takes the file past the limit of ${LIMITS.placements} placed parts`);
}

function itemsOf(representation: Entity): Entity[] {
  const [, items] = representation.attributes('REPRESENTATION', 0);
  return items.isGiven ? items.entities() : [];
}

function mappingOf(item: Entity, units: Units): [Entity, Transform] {
  const [source, target] = item.attributes('MAPPED_ITEM');
  const [origin, mapped] = source.entity('REPRESENTATION_MAP').attributes('REPRESENTATION_MAP', 0);
  const shape = mapped.entity();
  return [shape, readTransform(origin, unitsOf(shape)).inverse().followedBy(readTransform(target, units))];
}

/** From the coordinates of the first representation to those of the second. */
function transformOf(relationship: Entity): Transform {
  const [first, second] = endsOf(relationship);
  const [operator] = relationship.attributes(PLACING, 4);
  if (!operator.entity().is('ITEM_DEFINED_TRANSFORMATION')) return readTransform(operator, unitsOf(second));
  let [from, to] = operator.entity().attributes('ITEM_DEFINED_TRANSFORMATION', 0).slice(2);
  const isAmong = (shape: Entity, item: Entity): boolean => itemsOf(shape).includes(item);
  const isSwapped = !isAmong(first, from.entity()) && isAmong(first, to.entity()) && isAmong(second, from.entity());
  if (isSwapped) [from, to] = [to, from];
  return readTransform(from, unitsOf(first))
    .inverse()
    .followedBy(readTransform(to, unitsOf(second)));
}
