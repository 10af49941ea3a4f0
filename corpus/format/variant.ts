import { z } from 'zod';
import { CaseError, unknownName } from './errors.js';
import { transformField } from './transform.js';
import { describeValue, isRecord, validate } from './validate.js';

/** One `type` of shape or surface. */
export interface Variant<T extends { type: string } = { type: string }> {
  readonly type: T['type'];
  parse(value: unknown): T;
}

export type ValueOf<V> = V extends { parse(value: unknown): infer T } ? T : never;

/**
 * Describes a shape or surface by its `type` and its own keys; `transform` is added. `check` throws a `CaseError`, with
 * a path from the shape, for what the keys' schemas cannot see one by one.
 */
export function defineVariant<const Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  fields: Fields,
  check?: (value: z.infer<z.ZodObject<Fields>>) => void,
) {
  type Value = { type: Type; transform?: z.infer<typeof transformField> } & z.infer<z.ZodObject<Fields>>;
  const schema = z.strictObject({ type: z.literal(type), ...fields, transform: transformField }) as z.ZodType<Value>;
  const parse = (value: unknown): Value => {
    validate(schema, value);
    check?.(value);
    return value;
  };
  return { type, parse };
}

/** Checks a value against the variant that its `type` names. `noun` says what the variants are, for messages. */
export function parseVariant<V extends Variant>(variants: readonly V[], noun: string, value: unknown): ValueOf<V> {
  if (!isRecord(value)) {
    throw new CaseError(
      value === undefined ? `is missing; it must be a ${noun}` : `must be a ${noun}, but is ${describeValue(value)}`,
    );
  }
  const variant = variants.find(({ type }) => type === value.type);
  if (variant) return variant.parse(value) as ValueOf<V>;
  const types = variants.map(({ type }) => type);
  if (typeof value.type === 'string') throw new CaseError(unknownName(`${noun} type`, value.type, types), ['type']);
  const misspelt = Object.keys(value).find((key) => key !== 'type' && types.some((type) => type === value[key]));
  if (misspelt !== undefined) throw new CaseError(unknownName('key', misspelt, ['type']), [misspelt]);
  throw new CaseError(`a ${noun} needs a "type", one of: ${types.join(', ')}`);
}
