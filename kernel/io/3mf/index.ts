import { zipSync } from 'fflate';
import { InputError } from '../../math/errors.js';
import { Transform } from '../../math/transform.js';
import type { Vec3 } from '../../math/vec3.js';
import { FileError, type IndexedTriangles, type MeshFile } from '../mesh.js';
import { encodeLines, quote } from '../text.js';
import { parseModel, visitElements, type Model, type ModelObject, type Placement } from './model.js';
import { partName, ZipPackage } from './package.js';

/** Components may place an object many times over. This is about what the largest binary STL holds. */
const MOST_PLACED = 5_000_000;
const MOST_NESTING = 100;

const MODEL_RELATION = 'http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel';

/** Every solid object of the build, where it is placed, in millimetres. */
export function parse3mf(bytes: Uint8Array, file: string): MeshFile {
  const assembly = new Assembly(new ZipPackage(bytes, file), file);
  return assembly.placeAll();
}

class Assembly {
  private readonly models = new Map<string, Model>();
  private readonly sizes = new Map<ModelObject, number>();
  private readonly vertices: Vec3[] = [];
  private readonly faces: number[][] = [];
  private readonly placed: { firstFace: number; part: string; lines: readonly number[] }[] = [];

  constructor(
    private readonly zip: ZipPackage,
    private readonly file: string,
  ) {}

  placeAll(): MeshFile {
    const { vertices, faces, placed, file } = this;
    const { build, unit, objects } = this.modelOf(this.rootPart());
    if (build.length === 0 && objects.size > 0)
      throw new FileError(file, undefined, 'its <build> places none of its objects');
    const size = build.reduce((sum, item) => sum + this.sizeOf(item, 0), 0);
    if (size > MOST_PLACED)
      throw new FileError(file, undefined, `places ${size} triangles, and the limit is ${MOST_PLACED}`);
    for (const item of build) this.place(item, Transform.scaling(unit));
    const placeOf = (face: number): string => {
      const { firstFace, part, lines } = placed.findLast((each) => each.firstFace <= face) ?? placed[0];
      return `${part}, line ${lines[face - firstFace]}`;
    };
    return { vertices, faces, placeOf };
  }

  private rootPart(): string {
    const relations = this.zip.text('_rels/.rels');
    let root: string | undefined;
    if (relations !== undefined) {
      visitElements(relations, this.file, '_rels/.rels', (_name, _parent, { type, target }) => {
        if (type?.toLowerCase() === MODEL_RELATION && target) root ??= partName(target);
      });
    }
    root ??= this.zip.names.find((name) => name.endsWith('3dmodel.model'));
    if (root === undefined) throw new FileError(this.file, undefined, 'is a zip, but holds no 3MF model');
    return root;
  }

  private modelOf(part: string, from?: string): Model {
    let model = this.models.get(part);
    if (model) return model;
    const text = this.zip.text(part);
    if (text === undefined) throw new FileError(this.file, from, `the zip lacks the part ${quote(part)}`);
    this.models.set(part, (model = parseModel(text, this.file, part)));
    return model;
  }

  private objectOf({ part, id, place }: Placement): ModelObject {
    const object = this.modelOf(part, place).objects.get(id);
    if (!object) throw new FileError(this.file, place, `there is no object ${quote(id)}`);
    return object;
  }

  /** The work of placing an object, in triangles. It is counted before any is done. */
  private sizeOf(placement: Placement, depth: number): number {
    if (depth > MOST_NESTING) {
      throw new FileError(
        this.file,
        placement.place,
        `components hold themselves, or nest beyond the limit of ${MOST_NESTING}`,
      );
    }
    const object = this.objectOf(placement);
    const own = Math.max(object.triangles.length, object.vertices.length, 1);
    const size =
      this.sizes.get(object) ?? object.components.reduce((sum, each) => sum + this.sizeOf(each, depth + 1), own);
    this.sizes.set(object, size);
    return size;
  }

  private place(placement: Placement, outer: Transform): void {
    const { isSolid, vertices, triangles, lines, components } = this.objectOf(placement);
    if (!isSolid) return;
    const transform = this.transformOf(placement, outer);
    const mirrors = transform.determinant < 0;
    const first = this.vertices.length;
    this.placed.push({ firstFace: this.faces.length, part: placement.part, lines });
    for (const vertex of vertices) this.vertices.push(transform.point(vertex));
    for (const corners of triangles)
      this.faces.push((mirrors ? corners.toReversed() : corners).map((index) => first + index));
    for (const component of components) this.place(component, transform);
  }

  private transformOf({ rows, place }: Placement, outer: Transform): Transform {
    try {
      return Transform.matrix(rows).followedBy(outer);
    } catch (error) {
      throw error instanceof InputError ? new FileError(this.file, place, `the transform ${error.problem}`) : error;
    }
  }
}

const XML = '<?xml version="1.0" encoding="UTF-8"?>';
const PACKAGING = 'http://schemas.openxmlformats.org/package/2006';

/** One object, in millimetres. */
export function format3mf({ vertices, triangles }: IndexedTriangles): Uint8Array {
  const object = [
    '<object id="1" type="model"><mesh><vertices>',
    ...vertices.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`),
    '</vertices><triangles>',
    ...triangles.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`),
    '</triangles></mesh></object>',
  ];
  const parts = {
    '[Content_Types].xml': encodeLines([
      XML,
      `<Types xmlns="${PACKAGING}/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>',
      '</Types>',
    ]),
    '_rels/.rels': encodeLines([
      XML,
      `<Relationships xmlns="${PACKAGING}/relationships">`,
      `<Relationship Id="model" Target="/3D/3dmodel.model" Type="${MODEL_RELATION}"/>`,
      '</Relationships>',
    ]),
    '3D/3dmodel.model': encodeLines([
      XML,
      '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"><resources>',
      ...(triangles.length > 0 ? object : []),
      `</resources><build>${triangles.length > 0 ? '<item objectid="1"/>' : ''}</build></model>`,
    ]),
  };
  // A fixed date, so that one solid always gives the same bytes.
  return zipSync(parts, { mtime: new Date(1980, 0, 2) });
}
