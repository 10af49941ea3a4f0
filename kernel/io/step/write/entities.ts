import type { Vec3 } from '../../../math/vec3.js';

/** A reference to an entity, such as `#12`. */
export type Ref = `#${number}`;

/** A real always has a decimal point (ISO 10303-21), and here enough digits to read back the same double. */
export function real(value: number): string {
  const [digits, exponent] = String(value).split('e');
  return `${digits.includes('.') ? digits : `${digits}.`}${exponent ? `E${exponent}` : ''}`;
}

export const list = (items: readonly (string | number)[]): string => `(${items.join(',')})`;

export const logical = (value: boolean): string => (value ? '.T.' : '.F.');

/** A string, with whatever is not printable ASCII written as code points. */
export function text(value: string): string {
  const hex = (character: string): string => (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  const escape = (character: string): string =>
    character.length === 1
      ? `\\X2\\${hex(character).padStart(4, '0')}\\X0\\`
      : `\\X4\\${hex(character).padStart(8, '0')}\\X0\\`;
  return `'${value.replace(/['\\]/g, '$&$&').replace(/[^ -~]/gu, escape)}'`;
}

/** The data section of a STEP file. */
export class Entities {
  readonly lines: string[] = [];

  add(type: string, ...parameters: readonly (string | number)[]): Ref {
    return this.record(`${type}${list(parameters)}`);
  }

  /** An entity whose first parameter is its name, left empty. */
  item(type: string, ...parameters: readonly (string | number)[]): Ref {
    return this.add(type, "''", ...parameters);
  }

  /** An instance of several types at once. The standard wants its parts in alphabetical order. */
  complex(...parts: readonly string[]): Ref {
    return this.record(`(${parts.toSorted().join(' ')})`);
  }

  point(point: Vec3): Ref {
    return this.item('CARTESIAN_POINT', list(point.map(real)));
  }

  direction(direction: Vec3): Ref {
    return this.item('DIRECTION', list(direction.map(real)));
  }

  placement({ origin, z, x }: { origin: Vec3; z: Vec3; x: Vec3 }): Ref {
    return this.item('AXIS2_PLACEMENT_3D', this.point(origin), this.direction(z), this.direction(x));
  }

  private record(content: string): Ref {
    const ref: Ref = `#${this.lines.length + 1}`;
    this.lines.push(`${ref}=${content};`);
    return ref;
  }
}
