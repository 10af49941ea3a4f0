-- The same counts, for less work. Postgres sets up the expressions of a lateral VALUES list again for every row, so the
-- histograms use arrays; `OFFSET 0` keeps a value from being computed once for each place that uses it.
CREATE OR REPLACE FUNCTION count_results() RETURNS trigger LANGUAGE plpgsql SET jit = off SET search_path FROM CURRENT AS $$
BEGIN
  -- Writers of one run and family take turns, so they cannot meet the rows below in different orders and deadlock.
  PERFORM pg_advisory_xact_lock(run_id, family_hash)
  FROM (SELECT DISTINCT run_id, hashtext(family) AS family_hash FROM added ORDER BY 1, 2) AS touched;

  INSERT INTO verdict_counts AS kept
  SELECT run_id, family, kernel, verdict, count(*), count(ms), coalesce(sum(ms), 0), max(ms),
    max(relative_deviation(deviation, size)), max(relative_deviation(tolerance, size))
  FROM added GROUP BY 1, 2, 3, 4
  ON CONFLICT (run_id, family, kernel, verdict) DO UPDATE SET
    results = kept.results + excluded.results,
    timed = kept.timed + excluded.timed,
    total_ms = kept.total_ms + excluded.total_ms,
    max_ms = greatest(kept.max_ms, excluded.max_ms),
    worst_deviation = greatest(kept.worst_deviation, excluded.worst_deviation),
    widest_tolerance = greatest(kept.widest_tolerance, excluded.widest_tolerance);

  -- A key cannot be null, so -1 stands for the kernel's default tolerance.
  INSERT INTO stress_counts AS kept
  SELECT run_id, family, stress.name, kernel, coalesce(parameters ->> 'contact', ''),
    coalesce(stress_bin(case_tolerance), -1), stress_bin(stress.value),
    count(*), count(*) FILTER (WHERE verdict = 'tolerated'), count(signature),
    min(stress.value) FILTER (WHERE signature IS NOT NULL), max(stress.value) FILTER (WHERE signature IS NOT NULL)
  FROM added, LATERAL (
    SELECT key AS name, abs(value::float8) AS value FROM jsonb_each(parameters) WHERE jsonb_typeof(value) = 'number' OFFSET 0
  ) AS stress
  WHERE verdict <> 'unsupported' GROUP BY 1, 2, 3, 4, 5, 6, 7
  ON CONFLICT (run_id, family, parameter, kernel, contact, tolerance, bin) DO UPDATE SET
    judged = kept.judged + excluded.judged,
    tolerated = kept.tolerated + excluded.tolerated,
    failures = kept.failures + excluded.failures,
    least_failing = least(kept.least_failing, excluded.least_failing),
    greatest_failing = greatest(kept.greatest_failing, excluded.greatest_failing);

  -- A deviation is counted only where it decided the verdict: no tolerance would excuse a wrong count or an open mesh.
  INSERT INTO histogram_counts AS kept
  SELECT run_id, measured.quantity, family, kernel, measured.up_to, count(*)
  FROM added,
    LATERAL (SELECT CASE
      WHEN verdict IN ('pass', 'tolerated') THEN coalesce(deviation, 0)
      WHEN verdict = 'wrong' AND deviation > coalesce(tolerance, 0) THEN deviation
    END AS distance OFFSET 0) AS decisive,
    LATERAL (SELECT relative_deviation(distance, coalesce(size, 1)) AS share OFFSET 0) AS scaled,
    unnest(
      ARRAY['ms', 'absolute', 'relative'],
      ARRAY[histogram_bin(ms, 8), histogram_bin(distance, 1), histogram_bin(share, 1)]
    ) AS measured (quantity, up_to)
  WHERE verdict <> 'unsupported' AND measured.up_to IS NOT NULL GROUP BY 1, 2, 3, 4, 5
  ON CONFLICT (run_id, quantity, family, kernel, up_to) DO UPDATE SET results = kept.results + excluded.results;

  -- The example is the shortest case, and of those the one with the least id, whatever order they arrive in.
  INSERT INTO failure_counts AS kept
  SELECT DISTINCT ON (run_id, kernel, signature, family) run_id, kernel, signature, family,
    count(*) OVER (PARTITION BY run_id, kernel, signature, family),
    verdict, check_name, case_id, coalesce(case_bytes, 0), reason
  FROM added WHERE signature IS NOT NULL
  ORDER BY run_id, kernel, signature, family, coalesce(case_bytes, 0), case_id
  ON CONFLICT (run_id, kernel, signature, family) DO UPDATE SET
    failures = kept.failures + excluded.failures,
    (example_bytes, example_case_id, verdict, example_reason) = (
      SELECT * FROM (VALUES
        (kept.example_bytes, kept.example_case_id, kept.verdict, kept.example_reason),
        (excluded.example_bytes, excluded.example_case_id, excluded.verdict, excluded.example_reason)
      ) AS examples ORDER BY 1, 2 LIMIT 1
    );

  RETURN NULL;
END $$;
