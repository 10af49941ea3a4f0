-- Running totals of `results`, so that no summary reads that table. One trigger keeps them. Deleting results leaves
-- them as they are, which is how trends outlive pruning; deleting a run takes them with it.

CREATE TABLE verdict_counts (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  family text NOT NULL,
  kernel text NOT NULL,
  verdict text NOT NULL,
  results integer NOT NULL,
  timed integer NOT NULL,
  total_ms double precision NOT NULL,
  max_ms double precision,
  worst_deviation double precision,
  widest_tolerance double precision,
  PRIMARY KEY (run_id, family, kernel, verdict)
) WITH (fillfactor = 50);

CREATE TABLE stress_counts (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  family text NOT NULL,
  parameter text NOT NULL,
  kernel text NOT NULL,
  contact text NOT NULL,
  tolerance double precision NOT NULL,
  bin double precision NOT NULL,
  judged integer NOT NULL,
  tolerated integer NOT NULL,
  failures integer NOT NULL,
  least_failing double precision,
  greatest_failing double precision,
  PRIMARY KEY (run_id, family, parameter, kernel, contact, tolerance, bin)
) WITH (fillfactor = 70);

CREATE TABLE histogram_counts (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  quantity text NOT NULL,
  family text NOT NULL,
  kernel text NOT NULL,
  up_to double precision NOT NULL,
  results integer NOT NULL,
  PRIMARY KEY (run_id, quantity, family, kernel, up_to)
) WITH (fillfactor = 70);

CREATE TABLE failure_counts (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  kernel text NOT NULL,
  signature text NOT NULL,
  family text NOT NULL,
  failures integer NOT NULL,
  verdict text NOT NULL,
  check_name text,
  example_case_id text NOT NULL,
  example_bytes integer NOT NULL,
  example_reason text,
  PRIMARY KEY (run_id, kernel, signature, family)
) WITH (fillfactor = 70);

CREATE INDEX failure_counts_kernel_signature_idx ON failure_counts (kernel, signature);
-- The last columns of these two let a comparison, and a list of failures, be made without reading the table.
CREATE INDEX results_by_time ON results (run_id, family, kernel, verdict, ms DESC, ordinal, case_id);
CREATE INDEX results_failing ON results (run_id, kernel, signature)
INCLUDE (ordinal, case_id, family, verdict, deviation, size, ms) WHERE signature IS NOT NULL;

-- Postgres raises an error where a double would overflow or underflow. No answer may make an insert fail, so the
-- functions below work on clamped logarithms.

-- The lower end of the bin that holds a stress parameter: a power of ten, or from 1 to 100, where depths, counts and
-- whole degrees lie, a power of two. Zero has a bin of its own.
CREATE FUNCTION stress_bin(value double precision) RETURNS double precision LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN value IS NULL OR value = 0 THEN abs(value)
  WHEN abs(value) >= 1 AND abs(value) < 100 THEN power(2, floor(log(abs(value)) / log(2::float8) + 1e-12))
  ELSE power(10, least(300, greatest(-300, floor(log(abs(value))))))
END;

CREATE FUNCTION relative_deviation(deviation double precision, size double precision) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN deviation = 0 THEN 0
  WHEN deviation > 0 AND deviation < 'Infinity' AND size > 0 AND size < 'Infinity'
    THEN power(10, least(300, greatest(-300, log(deviation) - log(size))))
END;

-- The upper end of the bin that holds a value, with `steps` bins to a decade.
CREATE FUNCTION histogram_bin(value double precision, steps integer) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN value = 0 THEN 0
  WHEN value > 0 AND value < 'Infinity' THEN power(10, least(30, greatest(-30, ceil(log(value) * steps - 1e-9) / steps)))
END;

CREATE FUNCTION count_results() RETURNS trigger LANGUAGE plpgsql SET jit = off SET search_path FROM CURRENT AS $$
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
    END AS distance) AS decisive,
    LATERAL (VALUES
      ('ms', histogram_bin(ms, 8)),
      ('absolute', histogram_bin(distance, 1)),
      ('relative', histogram_bin(relative_deviation(distance, coalesce(size, 1)), 1))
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

CREATE TRIGGER count_results AFTER INSERT ON results
REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION count_results();
