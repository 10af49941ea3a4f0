import { z } from 'zod';
import { verdicts } from '../../../corpus/format/index.js';
import type { Database } from '../database.js';

export const verdictField = z.enum(verdicts);
export const verdictCounts = z.partialRecord(verdictField, z.int());
export type VerdictCounts = z.infer<typeof verdictCounts>;
export const figure = z.number().nullable();
export const time = z.iso.datetime();

export interface Paging {
  offset: number;
  limit: number;
}

export interface Page<Item> extends Paging {
  items: Item[];
  total: number;
}

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), total: z.int(), offset: z.int(), limit: z.int() });

const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

function asJson(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'number' && !Number.isFinite(value) ? null : value;
}

/** Runs a query and gives each row as `shape` describes it: names in camel case, and only values that JSON can hold. */
export async function select<Shape extends z.ZodType>(
  database: Database,
  shape: Shape,
  text: string,
  values: unknown[] = [],
): Promise<z.output<Shape>[]> {
  return parseRows(shape, await database.query(text, values));
}

export function parseRows<Shape extends z.ZodType>(shape: Shape, rows: readonly object[]): z.output<Shape>[] {
  return rows.map((row) =>
    shape.parse(Object.fromEntries(Object.entries(row).map(([name, value]) => [camelCase(name), asJson(value)]))),
  );
}

/** The value of a query that has one row and one column. */
export async function selectValue<Value>(database: Database, text: string, values: unknown[] = []): Promise<Value> {
  const [{ value }] = await database.query<{ value: Value }>(`SELECT (${text}) AS value`, values);
  return value;
}
