/** JSON that Postgres accepts: its text can hold neither a NUL nor half of a surrogate pair. */
export function storableJson(value: unknown): string {
  const escapes = /\\(?:\\|u0000|ud[89a-f][0-9a-f]{2})/g;
  return JSON.stringify(value).replace(escapes, (escape) => (escape === '\\\\' ? escape : '\uFFFD'));
}
