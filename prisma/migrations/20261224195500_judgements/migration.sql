-- The one definition of regression, accepted, news, new and worse, which the commands, the pages and Grafana all read.
-- A run may hold a case twice, and its first result then stands for the case.
-- `OFFSET 0` makes Postgres work a subquery out once for each row before it, and not once for each row after.

-- A failure that did not hold when it was run again, and is in no comparison.
CREATE TABLE flaky_failures (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  kernel text NOT NULL,
  case_id text NOT NULL,
  PRIMARY KEY (run_id, kernel, case_id)
);

CREATE TABLE minimizations (
  case_id text COLLATE "C" NOT NULL,
  kernel text NOT NULL,
  smaller_id text COLLATE "C" NOT NULL REFERENCES cases ON DELETE CASCADE ON UPDATE CASCADE,
  minimized_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (case_id, kernel)
);
CREATE INDEX minimizations_smaller_id_idx ON minimizations (smaller_id);

ALTER TABLE pinned_cases ADD COLUMN kernel text;

-- With these columns, a case's history is read from the index alone.
DROP INDEX results_case_id_run_id_idx;
CREATE INDEX results_case_id_run_id_idx ON results (case_id, run_id) INCLUDE (kernel, verdict, ordinal);

-- A kernel's name without its version. Outside programs are taken for versions of one.
CREATE FUNCTION product_of(kernel text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN split_part(split_part(kernel, '@', 1), ':', 1);

CREATE FUNCTION verdict_rank(verdict text) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN verdict IN ('pass', 'tolerated') THEN 2 WHEN verdict = 'unsupported' THEN 1 ELSE 0 END;

-- How one case moved; null if it did not. To lose a feature is a regression, but to lack another kernel's is not.
CREATE FUNCTION change_of(base_kernel text, base_verdict text, head_kernel text, head_verdict text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN 'unsupported' IN (base_verdict, head_verdict) AND product_of(base_kernel) <> product_of(head_kernel) THEN NULL
  WHEN verdict_rank(head_verdict) < verdict_rank(base_verdict) THEN 'regression'
  WHEN verdict_rank(head_verdict) = 2 AND verdict_rank(base_verdict) < 2 THEN 'fix'
  WHEN verdict_rank(base_verdict) = 0 THEN 'still failing'
END;

-- A group is accepted for the failures that it is known for, and does not excuse a case that used to do better.
CREATE FUNCTION accepted_reason(case_reason text, group_reason text, regressed boolean) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(case_reason, CASE WHEN group_reason IS NOT NULL AND NOT regressed THEN group_reason END);

-- Failures and unsupported cases, each reached by its own index.
CREATE VIEW unpassed_results AS
SELECT run_id, ordinal, kernel, case_id, family, verdict, signature FROM results WHERE signature IS NOT NULL
UNION ALL
SELECT run_id, ordinal, kernel, case_id, family, verdict, NULL FROM verdict_counts AS cell, LATERAL (
  SELECT ordinal, case_id FROM results
  WHERE (run_id, family, kernel, verdict) = (cell.run_id, cell.family, cell.kernel, cell.verdict) OFFSET 0
) AS listed WHERE verdict = 'unsupported';

CREATE VIEW flaky_results AS
SELECT run_id, kernel, case_id FROM flaky_failures
UNION ALL
SELECT head_run_id, head_kernel, unnest(flaky) FROM comparisons WHERE product_of(base_kernel) = product_of(head_kernel);

-- For two kernels, each in a run: the cases on which a difference between them is not to be believed.
CREATE VIEW flaky_differences AS
SELECT base_run_id, base_kernel, head_run_id, head_kernel, unnest(flaky) AS case_id FROM comparisons
UNION ALL
SELECT base.run_id, base.name, head.run_id, head.name, case_id FROM run_kernels AS base, run_kernels AS head, flaky_results AS flaky
WHERE (flaky.run_id, flaky.kernel) IN ((base.run_id, base.name), (head.run_id, head.name));

-- For each kernel of a run, the finished runs before it that have the same kernel. Under one label another version
-- counts as the same kernel, if it took the other's place. A night looks only at runs with its schedule's name.
CREATE VIEW earlier_runs AS
SELECT runs.id AS run_id, now.name AS kernel, earlier.id AS earlier_run_id, before.name AS earlier_kernel, earlier.created_at,
  earlier.label IS NOT DISTINCT FROM runs.label AS same_label
FROM runs JOIN run_kernels AS now ON now.run_id = runs.id
JOIN runs AS earlier ON earlier.state = 'finished' AND (earlier.created_at, earlier.id) < (runs.created_at, runs.id)
JOIN run_kernels AS before ON before.run_id = earlier.id AND product_of(before.name) = product_of(now.name)
WHERE CASE
  WHEN before.name = now.name THEN earlier.label = runs.label OR runs.uid NOT IN (SELECT run_uid FROM nights)
  WHEN earlier.label = runs.label THEN NOT EXISTS (
    SELECT FROM run_kernels AS other
    WHERE other.run_id IN (runs.id, earlier.id) AND product_of(other.name) = product_of(now.name)
      AND (other.run_id, other.name) NOT IN ((runs.id, now.name), (earlier.id, before.name))
      AND (other.name IN (now.name, before.name) OR NOT EXISTS (
        SELECT FROM run_kernels WHERE run_id IN (runs.id, earlier.id) AND run_id <> other.run_id AND name = other.name
      ))
  )
END;

-- Runs that were given some of the same cases.
CREATE VIEW overlapping_runs AS
SELECT base.run_id AS base_run_id, head.run_id AS head_run_id
FROM run_sources AS base JOIN run_sources AS head USING (family, seed) WHERE base.tolerance IS NOT DISTINCT FROM head.tolerance
UNION ALL
SELECT base.run_id, head.run_id FROM run_inputs AS base JOIN run_inputs AS head USING (case_id);

-- The run that each kernel of a run is set against: the last with a family in common. One of the same label comes
-- first, so that a trial by day does not come between two nights, and then one with cases in common.
CREATE OR REPLACE VIEW previous_runs AS
SELECT own.run_id, own.name AS kernel, earlier_run_id AS previous_run_id, earlier_kernel AS previous_kernel
FROM run_kernels AS own LEFT JOIN LATERAL (
  SELECT earlier_run_id, earlier_kernel
  FROM unnest(ARRAY[true, true, false, false], ARRAY[true, false, true, false]) WITH ORDINALITY AS wish (label, cases, rank),
    LATERAL (
      SELECT * FROM (
        SELECT * FROM earlier_runs WHERE run_id = own.run_id AND kernel = own.name AND same_label = wish.label
        ORDER BY created_at DESC, earlier_run_id DESC OFFSET 0
      ) AS candidate
      WHERE EXISTS (
        SELECT FROM verdict_counts AS before JOIN verdict_counts AS after USING (family)
        WHERE (before.run_id, before.kernel, after.run_id, after.kernel) = (earlier_run_id, earlier_kernel, own.run_id, own.name) OFFSET 0
      ) AND (NOT wish.cases OR EXISTS (
        SELECT FROM overlapping_runs WHERE base_run_id = earlier_run_id AND head_run_id = own.run_id OFFSET 0
      )) LIMIT 1
    ) AS found
  ORDER BY rank LIMIT 1
) AS previous ON true;

-- Every result that did not pass, and what is known of it. It is an open regression if it is one beside any earlier run
-- of the same label, or beside the previous run; `regressed_from` is the last of those. So a regression stays open until
-- the case is mended. News is a failure or an open regression that is neither accepted nor flaky.
CREATE VIEW triage AS
SELECT own.run_id, ordinal, own.name AS kernel, case_id, family, verdict, signature, case_reason, group_reason, flaky,
  regressed_from, line.kernels[array_position(line.runs, regressed_from)] AS regressed_from_kernel, accepted,
  accepted IS NULL AND NOT flaky AND (signature IS NOT NULL OR regressed_from IS NOT NULL) AS is_news
FROM run_kernels AS own,
  LATERAL (
    SELECT array_agg(earlier_run_id ORDER BY created_at DESC, earlier_run_id DESC) AS runs,
      array_agg(earlier_kernel ORDER BY created_at DESC, earlier_run_id DESC) AS kernels,
      ARRAY(SELECT case_id FROM flaky_results WHERE run_id = own.run_id AND kernel = own.name) AS flaky_cases
    FROM earlier_runs WHERE run_id = own.run_id AND kernel = own.name AND (same_label OR (earlier_run_id, earlier_kernel) = (
      SELECT previous_run_id, previous_kernel FROM previous_runs WHERE run_id = own.run_id AND kernel = own.name
    ))
  ) AS line,
  LATERAL (
    SELECT *, case_id = ANY (flaky_cases COLLATE "C") AS flaky FROM unpassed_results WHERE run_id = own.run_id AND kernel = own.name OFFSET 0
  ) AS head,
  LATERAL (SELECT
    (SELECT min(reason) FROM accepted_failures
     WHERE kernel = ANY (names_of_kernel(own.name)) AND target = case_id COLLATE "default") AS case_reason,
    (SELECT min(reason) FROM accepted_failures WHERE kernel = ANY (names_of_kernel(own.name)) AND target = signature) AS group_reason
  OFFSET 0) AS reasons,
  LATERAL (SELECT CASE WHEN NOT flaky AND line.runs IS NOT NULL THEN (
    SELECT run_id FROM (
      SELECT run_id, ordinal, kernel, verdict FROM results
      WHERE case_id = head.case_id AND verdict_rank(verdict) > verdict_rank(head.verdict)
        AND kernel = line.kernels[array_position(line.runs, run_id)]
      ORDER BY array_position(line.runs, run_id) OFFSET 0
    ) AS base
    WHERE ordinal = (SELECT min(ordinal) FROM results WHERE (case_id, run_id, kernel) = (head.case_id, base.run_id, base.kernel))
      AND change_of(base.kernel, base.verdict, own.name, (
        SELECT verdict FROM results WHERE (case_id, run_id, kernel) = (head.case_id, own.run_id, own.name) ORDER BY ordinal LIMIT 1
      )) = 'regression'
      AND NOT EXISTS (SELECT FROM flaky_results WHERE (run_id, kernel, case_id) = (base.run_id, base.kernel, head.case_id) OFFSET 0)
    LIMIT 1
  ) END AS regressed_from OFFSET 0) AS history,
  LATERAL (SELECT accepted_reason(case_reason, group_reason, regressed_from IS NOT NULL) AS accepted) AS ruling;

CREATE OR REPLACE VIEW failure_acceptance AS
SELECT run_id, ordinal, kernel, case_id, signature, case_reason, group_reason, accepted, is_news
FROM triage WHERE signature IS NOT NULL;

-- For two kernels, each in a run: every case that moved or is still failing. Give it both runs and both kernels. A
-- difference that did not hold when it was run again is `flaky`. `run_id`, `ordinal` and `kernel` are the key
-- of the base's result for a fix, and else of the head's.
CREATE OR REPLACE VIEW case_changes AS
SELECT before.run_id AS base_run_id, before.name AS base_kernel, after.run_id AS head_run_id, after.name AS head_kernel,
  CASE WHEN change <> 'still failing' AND case_id = ANY (doubted COLLATE "C") THEN 'flaky' ELSE change END AS change,
  moved.case_id, family, base_verdict, head_verdict, moved.run_id, ordinal, kernel, accepted, case_reason, group_reason
FROM run_kernels AS before, run_kernels AS after,
  LATERAL (SELECT ARRAY(
    SELECT case_id FROM flaky_differences
    WHERE (base_run_id, base_kernel, head_run_id, head_kernel) = (before.run_id, before.name, after.run_id, after.name)
  ) AS doubted OFFSET 0) AS reruns,
  LATERAL (
    SELECT change, head.case_id, head.family, base.verdict AS base_verdict, head.verdict AS head_verdict,
      head.run_id, head.ordinal, head.kernel,
      CASE WHEN change = 'regression' THEN accepted_reason(case_reason, group_reason, true) ELSE head.accepted END AS accepted,
      case_reason, group_reason
    FROM triage AS head,
      LATERAL (
        SELECT verdict FROM results WHERE (case_id, run_id, kernel) = (head.case_id, before.run_id, before.name) ORDER BY ordinal LIMIT 1
      ) AS base,
      LATERAL (SELECT change_of(before.name, base.verdict, after.name, head.verdict) AS change) AS ruling
    WHERE head.run_id = after.run_id AND head.kernel = after.name AND CASE WHEN change IS NOT NULL THEN head.ordinal = (
      SELECT min(ordinal) FROM results WHERE (case_id, run_id, kernel) = (head.case_id, head.run_id, head.kernel)
    ) END
    UNION ALL
    SELECT 'fix', base.case_id, (SELECT family FROM results WHERE (run_id, ordinal, kernel) = (after.run_id, head.ordinal, after.name)),
      base.verdict, head.verdict, base.run_id, base.ordinal, base.kernel, NULL, NULL, NULL
    FROM (SELECT * FROM unpassed_results WHERE run_id = before.run_id AND kernel = before.name OFFSET 0) AS base,
      LATERAL (
        SELECT ordinal, verdict FROM results WHERE (case_id, run_id, kernel) = (base.case_id, after.run_id, after.name) ORDER BY ordinal LIMIT 1
      ) AS head
    WHERE CASE WHEN change_of(before.name, base.verdict, after.name, head.verdict) = 'fix' THEN base.ordinal = (
      SELECT min(ordinal) FROM results WHERE (case_id, run_id, kernel) = (base.case_id, base.run_id, base.kernel)
    ) END
    OFFSET 0
  ) AS moved;

-- Groups that a run or its previous one has and the other lacks, although it ran their family. `change` is new (never
-- seen before), back (seen in some older run) or fixed. The other columns describe the group in the run that has it.
CREATE OR REPLACE VIEW failure_changes AS
SELECT runs.id AS run_id, pair.kernel, signature,
  CASE WHEN side.has <> runs.id THEN 'fixed' WHEN first_seen < runs.created_at THEN 'back' ELSE 'new' END AS change,
  side.has AS seen_in_run_id, verdict, failures, example_case_id, example_reason
FROM runs, LATERAL (SELECT * FROM previous_runs WHERE run_id = runs.id) AS pair,
  LATERAL (VALUES
    (runs.id, pair.kernel, previous_run_id, previous_kernel), (previous_run_id, previous_kernel, runs.id, pair.kernel)
  ) AS side (has, has_kernel, lacks, lacks_kernel),
  LATERAL (SELECT * FROM failure_groups WHERE run_id = side.has AND kernel = has_kernel OFFSET 0) AS grouped
WHERE EXISTS (SELECT FROM verdict_counts WHERE run_id = side.lacks AND kernel = lacks_kernel AND family = ANY (families))
  AND NOT EXISTS (SELECT FROM failure_counts WHERE run_id = side.lacks AND kernel = lacks_kernel AND signature = grouped.signature)
  -- A rare group is often absent by chance. It is fixed only if its example now passes, or five cases were to be expected.
  AND (side.has = runs.id OR EXISTS (
    SELECT FROM results WHERE case_id = example_case_id COLLATE "C" AND run_id = runs.id AND kernel = pair.kernel
      AND verdict IN ('pass', 'tolerated')
  ) OR (
    SELECT failures * sum(results) FILTER (WHERE run_id = side.lacks) >= 5 * sum(results) FILTER (WHERE run_id = side.has)
    FROM verdict_counts
    WHERE (run_id, kernel) IN ((side.has, has_kernel), (side.lacks, lacks_kernel)) AND family = ANY (families) AND verdict <> 'unsupported'
  ));

-- 1 or -1 if a rate rose or fell by more than a new seed explains: by three standard errors, and by five cases.
CREATE FUNCTION rate_shift(failures_before float8, judged_before float8, failures float8, judged float8) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN judged_before > 0 AND judged > 0 THEN (
  SELECT CASE WHEN abs(rise) > 3 * sqrt(pooled * (1 - pooled) * (1 / judged + 1 / judged_before))
    AND abs(rise) * least(judged, judged_before) >= 5 THEN sign(rise)::integer ELSE 0 END
  FROM (VALUES (failures / judged - failures_before / judged_before, (failures + failures_before) / (judged + judged_before)))
    AS rates (rise, pooled)
) ELSE 0 END;

-- How each kernel of a run stands in each family. Cases that its previous run has too are compared one by one: a single
-- regression that is not accepted makes it worse, whatever was fixed. The rate of failures that are not accepted decides
-- only where the cases differ, and are samples of one family at the same tolerances.
CREATE VIEW family_standings AS
SELECT own.run_id, own.name AS kernel, family, previous_run_id, previous_kernel, judged, failures, judged_before, failures_before,
  regressions, fixes, open_regressions, regressed_from, regressed_from_kernel, news,
  CASE WHEN regressions > 0 OR shift > 0 THEN 'worse' WHEN fixes > 0 OR shift < 0 THEN 'better'
    WHEN judged_before IS NOT NULL THEN 'same' END AS outlook
FROM run_kernels AS own,
  LATERAL (SELECT previous_run_id, previous_kernel FROM previous_runs WHERE run_id = own.run_id AND kernel = own.name) AS pair,
  LATERAL (
    SELECT family, coalesce(judged, 0) AS judged, coalesce(failures, 0) AS failures, judged_before, failures_before,
      coalesce(regressions, 0) AS regressions, coalesce(fixes, 0) AS fixes, coalesce(open_regressions, 0) AS open_regressions,
      regressed_from, regressed_from_kernel, coalesce(news, 0) AS news
    FROM (SELECT family, judged, failures FROM family_summary WHERE run_id = own.run_id AND kernel = own.name) AS totals
    LEFT JOIN (
      SELECT family, judged AS judged_before, failures AS failures_before FROM family_summary
      WHERE run_id = previous_run_id AND kernel = previous_kernel
    ) AS totals_before USING (family)
    FULL JOIN (
      SELECT family, count(*) FILTER (WHERE change = 'regression' AND accepted_reason(case_reason, group_reason, true) IS NULL) AS regressions,
        count(*) FILTER (WHERE change = 'fix') AS fixes
      FROM case_changes
      WHERE (base_run_id, base_kernel, head_run_id, head_kernel) = (previous_run_id, previous_kernel, own.run_id, own.name)
        AND change <> 'still failing' GROUP BY family
    ) AS changes USING (family)
    FULL JOIN (
      SELECT family, count(*) AS news, count(DISTINCT case_id) FILTER (WHERE regressed_from IS NOT NULL) AS open_regressions,
        min(regressed_from) AS regressed_from, (array_agg(regressed_from_kernel ORDER BY regressed_from))[1] AS regressed_from_kernel
      FROM triage WHERE run_id = own.run_id AND kernel = own.name AND is_news GROUP BY family
    ) AS open USING (family)
    OFFSET 0
  ) AS counts,
  LATERAL (SELECT CASE WHEN rate_shift(failures_before, judged_before, failures, judged) <> 0 AND (
    SELECT bool_and(seed IS NOT NULL) IS NOT FALSE
      AND array_agg(DISTINCT tolerance) FILTER (WHERE run_id = own.run_id)
        IS NOT DISTINCT FROM array_agg(DISTINCT tolerance) FILTER (WHERE run_id = previous_run_id)
    FROM run_sources WHERE run_id IN (own.run_id, previous_run_id) AND family = counts.family
  ) THEN (
    SELECT CASE WHEN bool_or(unshared) THEN rate_shift(
      count(*) FILTER (WHERE side.run = previous_run_id), judged_before, count(*) FILTER (WHERE side.run = own.run_id), judged
    ) END
    FROM (VALUES (own.run_id, own.name, previous_run_id, previous_kernel), (previous_run_id, previous_kernel, own.run_id, own.name))
        AS side (run, name, other_run, other_name),
      LATERAL (
        SELECT NOT EXISTS (SELECT FROM results WHERE (case_id, run_id, kernel) = (triage.case_id, other_run, other_name) OFFSET 0) AS unshared
        FROM triage WHERE run_id = side.run AND kernel = side.name AND family = counts.family AND signature IS NOT NULL AND is_news OFFSET 0
      ) AS failure
  ) END AS shift OFFSET 0) AS sampled;

-- A kernel is worse if any family is. The `shared` figures are over the families that both runs judged.
CREATE VIEW kernel_standings AS
SELECT run_id, kernel, previous_run_id, previous_kernel, sum(judged)::bigint AS judged, sum(failures)::bigint AS failures,
  sum(judged) FILTER (WHERE judged > 0 AND judged_before > 0)::bigint AS shared_judged,
  sum(failures) FILTER (WHERE judged > 0 AND judged_before > 0)::bigint AS shared_failures,
  sum(judged_before) FILTER (WHERE judged > 0 AND judged_before > 0)::bigint AS shared_judged_before,
  sum(failures_before) FILTER (WHERE judged > 0 AND judged_before > 0)::bigint AS shared_failures_before,
  sum(regressions)::bigint AS regressions, sum(fixes)::bigint AS fixes, sum(open_regressions)::bigint AS open_regressions,
  sum(news)::bigint AS news,
  CASE WHEN bool_or(outlook = 'worse') THEN 'worse' WHEN bool_or(outlook = 'better') THEN 'better'
    WHEN bool_or(outlook = 'same') THEN 'same' END AS outlook,
  jsonb_agg(to_jsonb(family_standings) ORDER BY family) AS families
FROM family_standings GROUP BY 1, 2, 3, 4;

-- `size` is swept both ways from 1, so its mildest failing value is the one nearest to 1.
CREATE FUNCTION breaking_point(parameter text, least_bin float8, greatest_bin float8, failing float8[]) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (
  SELECT CASE WHEN parameter = 'size' THEN (array_agg(value ORDER BY abs(log(nullif(value, 0))), value))[1]
    ELSE breaking_point(least_bin, greatest_bin, min(value), max(value)) END
  FROM unnest(failing) AS value WHERE value IS NOT NULL
);

CREATE OR REPLACE VIEW breaking_points AS
SELECT run_id, kernel, family, parameter, sum(judged) AS judged, sum(failures) AS failures,
  min(least_failing) AS least_failing, max(greatest_failing) AS greatest_failing,
  breaking_point(parameter, min(nullif(bin, 0)), max(nullif(bin, 0)), array_agg(least_failing) || array_agg(greatest_failing))
FROM stress_counts GROUP BY run_id, kernel, family, parameter;

CREATE OR REPLACE VIEW contact_breaking_points AS
SELECT run_id, kernel, family, parameter, contact, sum(judged) AS judged, sum(failures) AS failures,
  min(least_failing) AS least_failing, max(greatest_failing) AS greatest_failing,
  breaking_point(parameter, min(nullif(bin, 0)), max(nullif(bin, 0)), array_agg(least_failing) || array_agg(greatest_failing))
FROM stress_counts GROUP BY run_id, kernel, family, parameter, contact;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON triage, family_standings, kernel_standings TO brepfarm_reader;
  END IF;
END $$;
