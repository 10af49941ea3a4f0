CREATE TABLE schedules (
  name text PRIMARY KEY,
  cron text NOT NULL,
  time_zone text NOT NULL,
  plan jsonb NOT NULL,
  webhook text,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE nights (
  id serial PRIMARY KEY,
  schedule text NOT NULL,
  due_at timestamptz(3) NOT NULL,
  plan jsonb NOT NULL,
  run_uid uuid NOT NULL DEFAULT gen_random_uuid(),
  holder text,
  held_until timestamptz(3),
  attempts integer NOT NULL DEFAULT 0,
  started_at timestamptz(3),
  finished_at timestamptz(3),
  outcome text CHECK (outcome IN ('clean', 'news', 'error')),
  report text,
  webhook_status text
);
CREATE UNIQUE INDEX nights_schedule_due_at_key ON nights (schedule, due_at);

CREATE TABLE comparisons (
  base_run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  base_kernel text NOT NULL,
  head_run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  head_kernel text NOT NULL,
  regressions text[],
  fixes text[],
  flaky text[],
  still_failing integer NOT NULL,
  unchanged integer NOT NULL,
  compared_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (head_run_id, head_kernel, base_run_id, base_kernel)
);

CREATE TABLE accepted_failures (
  kernel text NOT NULL,
  target text NOT NULL,
  reason text NOT NULL,
  accepted_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (kernel, target)
);

CREATE TABLE pinned_cases (
  case_id text COLLATE "C" PRIMARY KEY REFERENCES cases ON DELETE RESTRICT ON UPDATE CASCADE,
  note text,
  pinned_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE imported_runs (
  run_id integer PRIMARY KEY REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  imported_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

-- What is accepted of `manifold` holds for `manifold@3.0.0` too, and not the other way round.
CREATE FUNCTION names_of_kernel(kernel text) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN kernel LIKE 'exec:%' THEN ARRAY[kernel] ELSE ARRAY[kernel, split_part(kernel, '@', 1)] END;

-- Every failure, with the reason for which its case or its group was accepted. With neither, it is news.
CREATE VIEW failure_acceptance AS
SELECT run_id, ordinal, kernel, case_id, signature,
  (SELECT min(reason) FROM accepted_failures AS accepted
   WHERE accepted.kernel = ANY (names_of_kernel(results.kernel)) AND target = case_id COLLATE "default") AS case_reason,
  (SELECT min(reason) FROM accepted_failures AS accepted
   WHERE accepted.kernel = ANY (names_of_kernel(results.kernel)) AND target = signature) AS group_reason
FROM results WHERE signature IS NOT NULL;

-- Unlike `case_changes`, these are the figures after each difference was run again.
CREATE VIEW comparison_summary AS
SELECT label, compared_at, base_run_id, base_kernel, head_run_id, head_kernel, cardinality(regressions) AS regressions,
  cardinality(fixes) AS fixes, cardinality(flaky) AS flaky, still_failing, unchanged
FROM comparisons JOIN runs ON runs.id = head_run_id;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON failure_acceptance, comparison_summary TO brepfarm_reader;
  END IF;
END $$;
