import { SaxesParser } from 'saxes';
import type { Vec3 } from '../../math/vec3.js';
import { FileError } from '../mesh.js';
import { numberOf, quote } from '../text.js';
import { partName } from './package.js';

/** A use of an object, by the build or by another object. */
export interface Placement {
  readonly part: string;
  readonly id: string;
  /** The rows of an affine map. */
  readonly rows: readonly number[];
  readonly place: string;
}

export interface ModelObject {
  /** False for supports and surfaces, which enclose nothing. */
  readonly isSolid: boolean;
  readonly vertices: Vec3[];
  readonly triangles: number[][];
  /** The line of each triangle. */
  readonly lines: number[];
  readonly components: Placement[];
}

export interface Model {
  /** Millimetres in its unit. */
  unit: number;
  readonly objects: Map<string, ModelObject>;
  readonly build: Placement[];
}

const UNITS = new Map(
  Object.entries({ micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);

/** Elements of extensions that shape the solid. Passing over them would lose a part of the model. */
const UNREAD_GEOMETRY = new Set(['beamlattice', 'booleanshape', 'displacementmesh', 'levelset', 'mirrormesh']);

type Attributes = Partial<Record<string, string>>;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1).toLowerCase();

/** Visits each element with its parent's name. Names come without prefixes, in small letters. */
export function visitElements(
  text: string,
  file: string,
  part: string,
  visit: (name: string, parent: string | undefined, attributes: Attributes, line: number) => void,
): void {
  const parser = new SaxesParser();
  const open: string[] = [];
  parser.on('error', ({ message }) => {
    throw new FileError(
      file,
      `${part}, line ${parser.line}`,
      `is not well-formed XML: ${message.replace(/^\d+:\d+: /, '')}`,
    );
  });
  parser.on('opentag', ({ name, attributes }) => {
    const plain: Attributes = {};
    for (const key in attributes) if (!key.startsWith('xmlns')) plain[localName(key)] = attributes[key];
    visit(localName(name), open.at(-1), plain, parser.line);
    open.push(localName(name));
  });
  parser.on('closetag', () => open.pop());
  parser.write(text.trimStart()).close();
}

export function parseModel(text: string, file: string, part: string): Model {
  const model: Model = { unit: 1, objects: new Map(), build: [] };
  let object: ModelObject | undefined;
  visitElements(text, file, part, (name, parent, attributes, line) => {
    const place = (): string => `${part}, line ${line}`;
    const fail = (problem: string): never => {
      throw new FileError(file, place(), problem);
    };
    const needed = (key: string): string => attributes[key]?.trim() ?? fail(`<${name}> lacks "${key}"`);
    const number = (word: string): number => numberOf(word) ?? fail(`${quote(word)} is not a finite number`);
    const placement = (): Placement => {
      const m = (attributes.transform?.trim() || '1 0 0 0 1 0 0 0 1 0 0 0').split(/\s+/).map(number);
      if (m.length !== 12) fail(`a transform needs 12 numbers, but this has ${m.length}`);
      const rows = [0, 1, 2].flatMap((row) => [m[row], m[row + 3], m[row + 6], m[row + 9]]);
      return { part: partName(attributes.path ?? part), id: needed('objectid'), rows, place: place() };
    };
    if (parent === undefined) {
      if (name !== 'model') fail(`expected <model>, but found <${name}>`);
      const { unit = 'millimeter' } = attributes;
      model.unit =
        UNITS.get(unit.toLowerCase()) ?? fail(`${quote(unit)} is not one of the units ${[...UNITS.keys()].join(', ')}`);
    } else if (name === 'object' && parent === 'resources') {
      if (model.objects.has(needed('id'))) fail(`two objects have the id ${quote(needed('id'))}`);
      const isSolid = !/^(support|surface|other)$/i.test(attributes.type ?? '');
      model.objects.set(needed('id'), (object = { isSolid, vertices: [], triangles: [], lines: [], components: [] }));
    } else if (name === 'item' && parent === 'build') model.build.push(placement());
    else if (UNREAD_GEOMETRY.has(name))
      fail(`<${name}> belongs to an extension of 3MF that is not read; export a plain mesh`);
    else if (!object) return;
    else if (name === 'component' && parent === 'components') object.components.push(placement());
    else if (name === 'vertex' && parent === 'vertices' && attributes.z !== undefined) {
      object.vertices.push([number(needed('x')), number(needed('y')), number(needed('z'))]);
    } else if (name === 'triangle' && parent === 'triangles') {
      const count = object.vertices.length;
      const index = (word: string): number =>
        /^\d+$/.test(word) && Number(word) < count
          ? Number(word)
          : fail(`names vertex ${quote(word)}, but they are 0 to ${count - 1}`);
      object.triangles.push([index(needed('v1')), index(needed('v2')), index(needed('v3'))]);
      object.lines.push(line);
    }
  });
  return model;
}
