import { z } from 'zod';
import { commonFields } from './fields.js';
import { validate } from './validate.js';

/** A job that a kernel can be asked to do. A case is of the kind whose `key` it has. */
export interface CaseKind<Name extends string, C> {
  readonly name: Name;
  readonly key: string;
  /** Every key that such a case may have. */
  readonly keys: readonly string[];
  parse(value: unknown): C;
}

/**
 * Describes a kind by its own keys; `name`, `tolerance`, `tags`, `note` and `source` are added. `check` throws a
 * `CaseError` for what the schemas cannot see. A key whose value `check` examines is declared with `checkedApart`.
 */
export function defineKind<const Name extends string, Fields extends z.ZodRawShape>(kind: {
  name: Name;
  key: keyof Fields & string;
  fields: Fields;
  check?: (value: z.infer<z.ZodObject<Fields>>) => void;
}) {
  type Value = z.infer<z.ZodObject<typeof commonFields>> & z.infer<z.ZodObject<Fields>>;
  const fields = { ...commonFields, ...kind.fields };
  const schema = z.strictObject(fields) as z.ZodType<Value>;
  const parse = (value: unknown): Value => {
    validate(schema, value);
    kind.check?.(value);
    return value;
  };
  const defined: CaseKind<Name, Value> = { name: kind.name, key: kind.key, keys: Object.keys(fields), parse };
  return defined;
}

/** Gives a key its type, and leaves its value to the kind's `check`: to `checkShapes` or `parseSurface`, say. */
export function checkedApart<T>(): z.ZodType<T> {
  return z.custom<T>();
}
