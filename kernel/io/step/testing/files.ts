/** STEP files in the forms that other exporters write and ours does not. */
import type { Vec3 } from '../../../math/vec3.js';
import { Entities, list, logical, real, type Ref } from '../write/entities.js';

export class TestFile extends Entities {
  get text(): string {
    return ['ISO-10303-21;', 'HEADER;', 'ENDSEC;', 'DATA;', ...this.lines, 'ENDSEC;', 'END-ISO-10303-21;', ''].join(
      '\n',
    );
  }

  axes(origin: Vec3 = [0, 0, 0], z: Vec3 = [0, 0, 1], x: Vec3 = [1, 0, 0]): Ref {
    return this.placement({ origin, z, x });
  }

  /** In millimetres and radians, or else in inches and degrees. */
  shape(items: readonly Ref[], imperial = false): Ref {
    const converted = (kind: string, name: string, factor: string, base: Ref): Ref => {
      const measure = this.add(`${kind}_MEASURE_WITH_UNIT`, `${kind}_MEASURE(${factor})`, base);
      return imperial ? this.complex(`CONVERSION_BASED_UNIT('${name}',${measure})`, `${kind}_UNIT()`) : base;
    };
    const units = [
      converted('LENGTH', 'INCH', '25.4', this.complex('LENGTH_UNIT()', 'SI_UNIT(.MILLI.,.METRE.)')),
      converted('PLANE_ANGLE', 'DEGREE', '0.0174533', this.complex('PLANE_ANGLE_UNIT()', 'SI_UNIT($,.RADIAN.)')),
    ];
    const context = this.complex(`GLOBAL_UNIT_ASSIGNED_CONTEXT(${list(units)})`, "REPRESENTATION_CONTEXT('','')");
    return this.item('SHAPE_REPRESENTATION', list(items), context);
  }

  product(name: string, shape: Ref): { definition: Ref; shape: Ref } {
    const formation = this.item('PRODUCT_DEFINITION_FORMATION', "''", this.item('PRODUCT', `'${name}'`, "''", '()'));
    const definition = this.item('PRODUCT_DEFINITION', "''", formation, '$');
    this.add('SHAPE_DEFINITION_REPRESENTATION', this.item('PRODUCT_DEFINITION_SHAPE', "''", definition), shape);
    return { definition, shape };
  }

  /** @param backwards with the assembly's shape first in the relationship, as some exporters have it */
  use(assembly: Product, component: Product, place: Ref, backwards = false): void {
    const ends = [assembly.definition, component.definition];
    const usage = this.item('NEXT_ASSEMBLY_USAGE_OCCURRENCE', "''", "''", ...ends, '$');
    const inOrder = (own: Ref, outer: Ref): Ref[] => (backwards ? [outer, own] : [own, outer]);
    const transformation = this.item('ITEM_DEFINED_TRANSFORMATION', "''", ...inOrder(this.axes(), place));
    const relationship = this.complex(
      `REPRESENTATION_RELATIONSHIP('','',${inOrder(component.shape, assembly.shape).join()})`,
      `REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${transformation})`,
      'SHAPE_REPRESENTATION_RELATIONSHIP()',
    );
    this.add(
      'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION',
      relationship,
      this.item('PRODUCT_DEFINITION_SHAPE', "''", usage),
    );
  }

  /** The text of a file with these items in its one part. */
  part(items: readonly Ref[], imperial = false): string {
    this.product('part', this.shape(items, imperial));
    return this.text;
  }

  solid(faces: readonly Ref[], type = 'MANIFOLD_SOLID_BREP'): Ref {
    return this.item(type, this.item('CLOSED_SHELL', list(faces)));
  }

  line(from: Vec3, direction: Vec3): Ref {
    return this.item('LINE', this.point(from), this.item('VECTOR', this.direction(direction), real(1)));
  }

  /** Each loop lists its edges, with `-` before those that it runs against. */
  face(surface: Ref, sense: boolean, ...loops: (readonly string[])[]): Ref {
    const bounds = loops.map((edges) => {
      const uses = edges.map((edge) =>
        this.item('ORIENTED_EDGE', '*', '*', edge.replace('-', ''), logical(edge[0] !== '-')),
      );
      return this.item('FACE_BOUND', this.item('EDGE_LOOP', list(uses)), '.T.');
    });
    return this.item('ADVANCED_FACE', list(bounds), surface, logical(sense));
  }

  /** The faces of the unit cube as polygons that name no surface. `change` may alter the corners of each. */
  cube(change: (corners: Vec3[], face: number) => Vec3[] = (corners) => corners): Ref[] {
    return [0, 1, 2, 3, 4, 5].map((face) => {
      const [axis, level] = [face >> 1, face & 1];
      const corners = [0, 1, 3, 2].map((k): Vec3 => {
        const own = [level, k & 1, k >> 1];
        return [own[(3 - axis) % 3], own[(4 - axis) % 3], own[(5 - axis) % 3]];
      });
      const points = change(level ? corners : corners.reverse(), face).map((corner) => this.point(corner));
      return this.item('FACE', list([this.item('FACE_OUTER_BOUND', this.item('POLY_LOOP', list(points)), '.T.')]));
    });
  }

  /** A wall about the z axis, with a seam towards +x, between flat caps at heights 0 and 1. */
  drum({ wall, sense = true, radii = [1, 1], seam, rim }: Drum): Ref {
    const ends = radii.map((radius, z) => this.item('VERTEX_POINT', this.point([radius, 0, z])));
    const [low, high] = radii.map((radius, z) => {
      const curve = rim?.(z) ?? this.item('CIRCLE', this.axes([0, 0, z]), real(radius));
      return this.item('EDGE_CURVE', ends[z], ends[z], curve, '.T.');
    });
    const slope: Vec3 = [radii[1] - radii[0], 0, 1];
    const up = this.item('EDGE_CURVE', ends[0], ends[1], seam ?? this.line([radii[0], 0, 0], slope), '.T.');
    return this.solid([
      this.face(wall, sense, [low, up, `-${high}`, `-${up}`]),
      this.face(this.item('PLANE', this.axes()), false, [`-${low}`]),
      this.face(this.item('PLANE', this.axes([0, 0, 1])), true, [high]),
    ]);
  }
}

type Product = ReturnType<TestFile['product']>;

export interface Drum {
  readonly wall: Ref;
  readonly sense?: boolean;
  readonly radii?: readonly [number, number];
  /** A straight line if absent. */
  readonly seam?: Ref;
  /** The curve of the cap at a height; a circle if absent. */
  readonly rim?: (z: number) => Ref;
}
