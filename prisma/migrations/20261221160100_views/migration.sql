-- The views that the command line, the pages and Grafana share. docs/dashboards.md describes them.
-- `judged` leaves out unsupported cases. Deviations and tolerances are relative to the model's size unless a view says not.

CREATE VIEW family_summary AS
SELECT *, failures::float8 / nullif(judged, 0) AS failure_rate, total_ms / nullif(timed, 0) AS mean_ms
FROM (
  SELECT run_id, kernel, family,
    jsonb_object_agg(verdict, results) AS verdicts,
    sum(results) AS results,
    coalesce(sum(results) FILTER (WHERE verdict <> 'unsupported'), 0) AS judged,
    coalesce(sum(results) FILTER (WHERE verdict NOT IN ('pass', 'tolerated', 'unsupported')), 0) AS failures,
    sum(timed) FILTER (WHERE verdict <> 'unsupported') AS timed,
    sum(total_ms) FILTER (WHERE verdict <> 'unsupported') AS total_ms,
    max(max_ms) AS max_ms,
    max(worst_deviation) AS worst_deviation,
    max(widest_tolerance) AS widest_tolerance
  FROM verdict_counts GROUP BY run_id, kernel, family
) AS totals;

CREATE VIEW verdict_summary AS
SELECT run_id, kernel, verdict, sum(results) AS results FROM verdict_counts GROUP BY run_id, kernel, verdict;

CREATE VIEW run_summary AS
SELECT runs.id AS run_id, label, state, created_at, finished_at, cases,
  run_kernels.position, run_kernels.name AS kernel, version, totals.*
FROM runs JOIN run_kernels ON run_kernels.run_id = runs.id, LATERAL (
  SELECT coalesce(sum(results), 0)::bigint AS results,
    coalesce(sum(judged), 0)::bigint AS judged,
    coalesce(sum(failures), 0)::bigint AS failures,
    sum(failures)::float8 / nullif(sum(judged), 0) AS failure_rate,
    sum(total_ms) / nullif(sum(timed), 0) AS mean_ms,
    max(max_ms) AS max_ms,
    max(worst_deviation) AS worst_deviation,
    max(widest_tolerance) AS widest_tolerance
  FROM family_summary WHERE run_id = runs.id AND kernel = run_kernels.name
) AS totals;

CREATE VIEW stress_summary AS
SELECT run_id, kernel, family, parameter, contact, nullif(tolerance, -1) AS tolerance, bin,
  judged, tolerated, failures, least_failing, greatest_failing
FROM stress_counts;

-- The breaking point is the mildest value that failed: the greatest of a parameter that is swept towards zero, such as
-- an angle or a gap, and the least of one that is swept upwards, such as a distance or a depth.
CREATE FUNCTION breaking_point(least_bin float8, greatest_bin float8, least_failing float8, greatest_failing float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN log(least_bin) + log(greatest_bin) < 0 THEN greatest_failing ELSE least_failing END;

CREATE VIEW breaking_points AS
SELECT run_id, kernel, family, parameter, sum(judged) AS judged, sum(failures) AS failures,
  min(least_failing) AS least_failing, max(greatest_failing) AS greatest_failing,
  breaking_point(min(nullif(bin, 0)), max(nullif(bin, 0)), min(least_failing), max(greatest_failing))
FROM stress_counts GROUP BY run_id, kernel, family, parameter;

CREATE VIEW contact_breaking_points AS
SELECT run_id, kernel, family, parameter, contact, sum(judged) AS judged, sum(failures) AS failures,
  min(least_failing) AS least_failing, max(greatest_failing) AS greatest_failing,
  breaking_point(min(nullif(bin, 0)), max(nullif(bin, 0)), min(least_failing), max(greatest_failing))
FROM stress_counts GROUP BY run_id, kernel, family, parameter, contact;

-- The results with a deviation of at most `up_to`, and above the decade below. `scale` is absolute or relative.
CREATE VIEW deviation_summary AS
SELECT run_id, kernel, family, quantity AS scale, up_to, results FROM histogram_counts WHERE quantity <> 'ms';

-- The results that took at most `up_to` milliseconds, in eight bins to a decade.
CREATE VIEW time_summary AS
SELECT run_id, kernel, family, up_to, results FROM histogram_counts WHERE quantity = 'ms';

-- How many results would pass if every kernel were held to one tolerance, whatever it declared.
CREATE VIEW tolerance_passes AS
SELECT run_id, kernel, family, scale, power(10::float8, decade) AS tolerance, judged, (
  SELECT coalesce(sum(results), 0) FROM histogram_counts
  WHERE (run_id, quantity, family, kernel) = (totals.run_id, scale, totals.family, totals.kernel)
    AND up_to <= power(10::float8, decade)
) AS passes
FROM family_summary AS totals, unnest(ARRAY['absolute', 'relative']) AS scale, generate_series(-16, 0) AS decade
WHERE judged > 0;

CREATE VIEW failure_groups AS
SELECT grouped.*, seen.*
FROM (
  SELECT run_id, kernel, signature,
    (array_agg(verdict ORDER BY example_bytes, example_case_id))[1] AS verdict,
    min(check_name) AS failed_check,
    array_agg(family ORDER BY failures DESC, family) AS families,
    sum(failures) AS failures,
    (array_agg(example_case_id ORDER BY example_bytes, example_case_id))[1] AS example_case_id,
    (array_agg(example_reason ORDER BY example_bytes, example_case_id))[1] AS example_reason
  FROM failure_counts GROUP BY run_id, kernel, signature
) AS grouped, LATERAL (
  SELECT min(created_at) AS first_seen, max(created_at) AS last_seen
  FROM failure_counts JOIN runs ON runs.id = failure_counts.run_id
  WHERE kernel = grouped.kernel AND signature = grouped.signature
) AS seen;

-- The run to which each kernel of a run is compared: its last finished one with a family in common, and if there is
-- one with the same label, the last of those, so that a short trial by day does not come between two nights.
CREATE VIEW previous_runs AS
SELECT runs.id AS run_id, run_kernels.name AS kernel, (
  SELECT earlier.id FROM runs AS earlier
  WHERE earlier.state = 'finished' AND (earlier.created_at, earlier.id) < (runs.created_at, runs.id) AND EXISTS (
    SELECT FROM verdict_counts AS before JOIN verdict_counts AS after USING (family, kernel)
    WHERE before.run_id = earlier.id AND after.run_id = runs.id AND kernel = run_kernels.name OFFSET 0
  )
  ORDER BY earlier.label IS NOT DISTINCT FROM runs.label DESC, earlier.created_at DESC, earlier.id DESC LIMIT 1
) AS previous_run_id
FROM runs JOIN run_kernels ON run_kernels.run_id = runs.id OFFSET 0;

-- Groups that one of those two runs has and the other lacks, although it ran their family. `change` is new (never seen
-- before), back (seen in some older run) or fixed. The other columns describe the group in the run that has it.
CREATE VIEW failure_changes AS
SELECT runs.id AS run_id, pair.kernel, signature,
  CASE WHEN side.has <> runs.id THEN 'fixed' WHEN first_seen < runs.created_at THEN 'back' ELSE 'new' END AS change,
  side.has AS seen_in_run_id, verdict, failures, example_case_id, example_reason
FROM runs, LATERAL (SELECT * FROM previous_runs WHERE run_id = runs.id) AS pair,
  LATERAL (VALUES (runs.id, previous_run_id), (previous_run_id, runs.id)) AS side (has, lacks),
  LATERAL (SELECT * FROM failure_groups WHERE run_id = side.has AND kernel = pair.kernel OFFSET 0) AS grouped
WHERE EXISTS (SELECT FROM verdict_counts WHERE run_id = side.lacks AND kernel = pair.kernel AND family = ANY (families))
  AND NOT EXISTS (SELECT FROM failure_counts WHERE run_id = side.lacks AND kernel = pair.kernel AND signature = grouped.signature)
  -- A rare group is often absent by chance. It is fixed only if its example now passes, or five cases were to be expected.
  AND (side.has = runs.id OR EXISTS (
    SELECT FROM results WHERE case_id = example_case_id COLLATE "C" AND run_id = runs.id AND kernel = pair.kernel
      AND verdict IN ('pass', 'tolerated')
  ) OR (
    SELECT failures * sum(results) FILTER (WHERE run_id = side.lacks) >= 5 * sum(results) FILTER (WHERE run_id = side.has)
    FROM verdict_counts
    WHERE run_id IN (side.has, side.lacks) AND kernel = pair.kernel AND family = ANY (families) AND verdict <> 'unsupported'
  ));

CREATE VIEW failing_results AS
SELECT run_id, ordinal, kernel, case_id, name, family, parameters, verdict, signature, reason,
  relative_deviation(deviation, size) AS deviation, ms
FROM results WHERE signature IS NOT NULL;

-- For two kernels, each in a run: every case that both answered and one or both failed. Nothing is run again, so a
-- flaky case counts as it fell. It starts from the failures, as they are few; give it both runs and both kernels.
-- The last three columns are the key of the result that failed, or of the head's if both did.
CREATE VIEW case_changes AS
SELECT base.run_id AS base_run_id, base.kernel AS base_kernel, head.run_id AS head_run_id, head.kernel AS head_kernel,
  CASE WHEN base.verdict IN ('pass', 'tolerated') THEN 'regression' ELSE 'still failing' END AS change,
  head.case_id, head.family, base.verdict AS base_verdict, head.verdict AS head_verdict,
  head.run_id, head.ordinal, head.kernel
FROM results AS head JOIN results AS base USING (case_id)
WHERE head.signature IS NOT NULL AND base.verdict <> 'unsupported'
UNION ALL
SELECT base.run_id, base.kernel, head.run_id, head.kernel, 'fix',
  base.case_id, base.family, base.verdict, head.verdict, base.run_id, base.ordinal, base.kernel
FROM results AS base JOIN results AS head USING (case_id)
WHERE base.signature IS NOT NULL AND head.verdict IN ('pass', 'tolerated');

CREATE VIEW run_progress AS
SELECT id AS run_id, label, state, created_at, finished_at, cases,
  (SELECT coalesce(sum(done), 0) FROM run_sources WHERE run_id = runs.id) AS done,
  (SELECT count(*) FROM batches WHERE run_id = runs.id AND finished_at IS NULL AND started_at IS NULL) AS batches_waiting,
  (SELECT count(*) FROM batches WHERE run_id = runs.id AND finished_at IS NULL AND started_at IS NOT NULL) AS batches_active,
  (SELECT count(*) FROM faults WHERE run_id = runs.id) AS faults,
  (SELECT count(*) FROM workers WHERE runs.id = ANY (workers.runs) AND expires_at > now()) AS workers
FROM runs;

CREATE VIEW worker_status AS
SELECT id, host, pid, slots, busy, kernels, results, rss_mb, started_at, seen_at, expires_at > now() AS alive FROM workers;

CREATE VIEW finished_batches AS
SELECT run_id, worker, count AS cases, finished_at,
  extract(epoch FROM started_at - queued_at)::float8 AS wait_seconds,
  extract(epoch FROM finished_at - started_at)::float8 AS work_seconds
FROM batches WHERE finished_at IS NOT NULL;

-- Grafana's role reads these views and no table. It cannot log in until an operator gives it a password.
DO $$
BEGIN
  BEGIN
    CREATE ROLE brepfarm_reader NOLOGIN;
  EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN
    NULL; -- Roles belong to the whole server: it is there already, or is for that server's administrator to make.
  END;
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON family_summary, verdict_summary, run_summary, stress_summary, breaking_points,
      contact_breaking_points, deviation_summary, time_summary,
      tolerance_passes, failure_groups, previous_runs, failure_changes, failing_results, case_changes,
      run_progress, worker_status, finished_batches TO brepfarm_reader;
  END IF;
END $$;
