import type { Point } from '../../format/index.js';

/** An edge, and whether a loop runs along it. */
export type Use = readonly [edge: string, forwards: boolean];

export interface PlateOptions {
  min?: Point;
  max?: Point;
  /** Through holes along z. They have no seams. `lift` moves the curve of a hole's upper rim off its faces. */
  bores?: { x: number; y: number; radius: number; lift?: number }[];
}

export const flag = (value: boolean): string => (value ? '.T.' : '.F.');
export const list = (items: readonly (string | number)[]): string => `(${items.join(',')})`;

/** Writes small STEP files by hand. Each method adds instances, and gives the reference to the last. */
export class StepBuilder {
  private readonly lines: string[] = [];

  add(type: string, ...fields: (string | number)[]): string {
    return this.addRaw(`${type}${list(["''", ...fields])}`);
  }

  addRaw(record: string): string {
    return `#${this.lines.push(`#${this.lines.length + 1}=${record};`)}`;
  }

  point(point: Point): string {
    return this.add('CARTESIAN_POINT', list(point));
  }

  direction(direction: Point): string {
    return this.add('DIRECTION', list(direction));
  }

  frame(origin: Point = [0, 0, 0], z: Point = [0, 0, 1], x?: Point): string {
    return this.add('AXIS2_PLACEMENT_3D', this.point(origin), this.direction(z), x ? this.direction(x) : '$');
  }

  vertex(point: Point): string {
    return this.add('VERTEX_POINT', this.point(point));
  }

  edge(from: Point, to: Point, curve?: string): string {
    const line = () =>
      this.add('LINE', this.point(from), this.vector([to[0] - from[0], to[1] - from[1], to[2] - from[2]]));
    return this.add('EDGE_CURVE', this.vertex(from), this.vertex(to), curve ?? line(), '.T.');
  }

  vector(direction: Point): string {
    return this.add('VECTOR', this.direction(direction), 1);
  }

  /** Counter-clockwise about z. */
  circle([x, y, z]: Point, radius: number): string {
    return this.edge([x + radius, y, z], [x + radius, y, z], this.add('CIRCLE', this.frame([x, y, z]), radius));
  }

  plane(origin: Point, normal: Point): string {
    return this.add('PLANE', this.frame(origin, normal));
  }

  face(surface: string, sense: boolean, ...loops: (readonly Use[] | string)[]): string {
    const edgeLoop = (uses: readonly Use[]) =>
      this.add(
        'EDGE_LOOP',
        list(uses.map(([edge, forwards]) => this.add('ORIENTED_EDGE', '*', '*', edge, flag(forwards)))),
      );
    const bounds = loops.map((loop) => this.add('FACE_BOUND', typeof loop === 'string' ? loop : edgeLoop(loop), '.T.'));
    return this.add('ADVANCED_FACE', list(bounds), surface, flag(sense));
  }

  shell(faces: readonly string[]): string {
    return this.add('CLOSED_SHELL', list(faces));
  }

  solid(faces: readonly string[]): string {
    return this.add('MANIFOLD_SOLID_BREP', this.shell(faces));
  }

  /** Its faces: the bottom, the top, the four sides and then the bores. */
  plate({ min = [0, 0, 0], max = [40, 30, 10], bores = [] }: PlateOptions = {}): string[] {
    const corner = (i: number): Point => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]];
    const edges = new Map<string, string>();
    const use = (from: number, to: number): Use => {
      const [low, high] = from < to ? [from, to] : [to, from];
      const edge = edges.get(`${low} ${high}`) ?? this.edge(corner(low), corner(high));
      edges.set(`${low} ${high}`, edge);
      return [edge, from < to];
    };
    const side = (ring: number[], normal: Point, holes: Use[][] = []) =>
      this.face(
        this.plane(corner(ring[0]), normal),
        true,
        ring.map((from, i) => use(from, ring[(i + 1) % 4])),
        ...holes,
      );
    const rims = bores.map(({ x, y, radius, lift = 0 }) => [
      this.circle([x, y, min[2]], radius),
      this.circle([x, y, max[2] + lift], radius),
    ]);
    return [
      side(
        [0, 2, 3, 1],
        [0, 0, -1],
        rims.map(([lower]) => [[lower, true]]),
      ),
      side(
        [4, 5, 7, 6],
        [0, 0, 1],
        rims.map(([, upper]) => [[upper, false]]),
      ),
      side([0, 4, 6, 2], [-1, 0, 0]),
      side([1, 3, 7, 5], [1, 0, 0]),
      side([0, 1, 5, 4], [0, -1, 0]),
      side([2, 6, 7, 3], [0, 1, 0]),
      ...bores.map(({ x, y, radius }, i) =>
        this.face(
          this.add('CYLINDRICAL_SURFACE', this.frame([x, y, 0]), radius),
          false,
          [[rims[i][0], false]],
          [[rims[i][1], true]],
        ),
      ),
    ];
  }

  /** A representation of some items, in millimetres and radians unless it is given other units. */
  shape(items: readonly string[], { inches = false, degrees = false } = {}): string {
    const converted = (kind: string, factor: number, base: string) =>
      this.addRaw(
        `(CONVERSION_BASED_UNIT('',${this.addRaw(`${kind}_MEASURE_WITH_UNIT(${kind}_MEASURE(${factor}),${base})`)})${kind}_UNIT()NAMED_UNIT(*))`,
      );
    const millimetre = this.addRaw('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))');
    const radian = this.addRaw('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))');
    const units = [
      inches ? converted('LENGTH', 25.4, millimetre) : millimetre,
      degrees ? converted('PLANE_ANGLE', Math.PI / 180, radian) : radian,
    ];
    const context = this.addRaw(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(${list(units)})REPRESENTATION_CONTEXT('',''))`,
    );
    return this.add('ADVANCED_BREP_SHAPE_REPRESENTATION', list(items), context);
  }

  product(shape: string): string {
    const product = this.add('PRODUCT_DEFINITION', "''", '$', '$');
    this.addRaw(`SHAPE_DEFINITION_REPRESENTATION(${this.add('PRODUCT_DEFINITION_SHAPE', "''", product)},${shape})`);
    return product;
  }

  /** Puts one product into another. Each is given with its shape. */
  place([parent, parentShape]: readonly string[], [child, childShape]: readonly string[], frame: string): void {
    const use = this.add('NEXT_ASSEMBLY_USAGE_OCCURRENCE', "''", "''", parent, child, '$');
    const motion = this.add('ITEM_DEFINED_TRANSFORMATION', "''", this.frame(), frame);
    const link = this.addRaw(
      `(REPRESENTATION_RELATIONSHIP('','',${childShape},${parentShape})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion})SHAPE_REPRESENTATION_RELATIONSHIP())`,
    );
    this.addRaw(`CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${link},${this.add('PRODUCT_DEFINITION_SHAPE', "''", use)})`);
  }

  get text(): string {
    const header = ['ISO-10303-21;', 'HEADER;', "FILE_NAME('it''s; #1=(');", 'ENDSEC;', 'DATA; /* #2=; */'];
    return [...header, ...this.lines, 'ENDSEC;', 'END-ISO-10303-21;'].join('\n');
  }
}

/** The file of one product, whose items a function builds. */
export function stepText(
  build: (step: StepBuilder) => string | string[],
  units?: Parameters<StepBuilder['shape']>[1],
): string {
  const step = new StepBuilder();
  step.product(step.shape([build(step)].flat(), units));
  return step.text;
}

export const plateText = (options?: PlateOptions): string => stepText((step) => step.solid(step.plate(options)));
