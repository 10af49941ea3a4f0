import type { Database } from '../../jobs/store/database.js';

export const KERNELS = ['native', 'manifold', 'jscad'];
const FAMILIES = ['rotated-cubes', 'near-coincident', 'contacts', 'faceted-tangents', 'iterated', 'random-csg'];
const BATCH_CASES = 5000;

/**
 * Made-up results with the spread of real ones. Even cases are the same in every run, as a night's fixed seed makes
 * them. Below an angle of 1e-4, JSCAD fails 3 cases in 10, Manifold 3 in 100, and native one in 2,000.
 */
const INSERT_BATCH = `
  INSERT INTO results (run_id, ordinal, kernel, kernel_version, case_id, name, family, seed, case_index, parameters,
    case_bytes, status, verdict, check_name, reason, signature, deviation, tolerance, size, witness, measures, ms)
  SELECT $1, ordinal, kernel, '1.0', id, $2 || '/' || seed || '/' || index, $2, seed, index,
    jsonb_build_object('angle', angle, 'size', 10 ^ (index % 13 - 6), 'distance', 10 ^ (index % 7), 'contact', contact),
    CASE WHEN fails THEN 300 + index % 200 END, 'ok',
    CASE WHEN NOT fails THEN CASE WHEN angle < 1e-8 THEN 'tolerated' ELSE 'pass' END
      WHEN failed_check = 'closed' THEN 'invalid' ELSE 'wrong' END,
    CASE WHEN fails THEN failed_check END,
    CASE WHEN fails THEN 'the volume is ' || angle || ' from the true one, which is more than the tolerance allows' END,
    CASE WHEN fails THEN failed_check || '/' || contact END,
    CASE WHEN fails THEN 1e-6 + chance WHEN angle < 1e-8 THEN angle / 57 ELSE chance * 1e-15 END, 1e-9, 1.7,
    CASE WHEN fails THEN ARRAY[0.5, 0.5, chance] ELSE '{}' END,
    jsonb_build_object('volume', 1 - angle / 57, 'area', 6 - angle / 57, 'solids', 1), exp(4 * random()) / 5
  FROM generate_series($4::int, $5::int - 1) AS index,
    LATERAL (SELECT $3::int + index AS ordinal, CASE WHEN index % 2 = 0 THEN '0' ELSE $1::int::text END AS seed) AS place,
    LATERAL (SELECT left(md5($2 || seed || '/' || index), 16) AS id OFFSET 0) AS named,
    LATERAL (SELECT 10 ^ (1.6 - abs(hashtext(id) % 16600) / 1000.0::float8) AS angle, $2 || '-' || index / 2 % 6 AS contact OFFSET 0) AS stress,
    unnest($6::text[], ARRAY[0.0005, 0.03, 0.3]) AS kernels (kernel, rate),
    LATERAL (SELECT abs(hashtext(id || kernel || $1::int % 2) % 1000000) / 1e6::float8 AS chance OFFSET 0) AS luck,
    LATERAL (SELECT angle < 1e-4 AND chance < rate AS fails, (ARRAY['volume', 'place', 'closed'])[1 + index / 12 % 3] AS failed_check) AS outcome`;

/** Stores a finished run of about `cases` cases, through the same trigger as a worker's results. */
export async function addMadeUpRun(database: Database, cases: number, label: string, daysAgo: number): Promise<number> {
  const share = Math.ceil(cases / FAMILIES.length);
  const [{ id }] = await database.query<{ id: number }>(
    `INSERT INTO runs (label, state, priority, code_hash, timeout_seconds, memory_mb, cases, created_at, finished_at)
     SELECT $1, 'finished', 1, '', 30, 4096, $2, at, at + interval '1 hour' FROM (SELECT now() - $3 * interval '1 day' AS at) AS start
     RETURNING id`,
    [label, share * FAMILIES.length, daysAgo],
  );
  await database.query(
    `INSERT INTO run_kernels (run_id, position, name, spec, version)
     SELECT $1, position, name, name, '1.0' FROM unnest($2::text[]) WITH ORDINALITY AS listed (name, position)`,
    [id, KERNELS],
  );
  for (const [position, family] of FAMILIES.entries()) {
    await database.query(
      `INSERT INTO run_sources (run_id, position, family, seed, first_ordinal, total, planned, done) VALUES ($1, $2, $3, '0', $4, $5, $5, $5)`,
      [id, position, family, position * share, share],
    );
    for (let first = 0; first < share; first += BATCH_CASES) {
      await database.query(INSERT_BATCH, [
        id,
        family,
        position * share,
        first,
        Math.min(share, first + BATCH_CASES),
        KERNELS,
      ]);
    }
  }
  return id;
}
