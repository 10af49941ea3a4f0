ALTER TABLE results ADD COLUMN log text, ADD COLUMN signal text;

-- Results that passed although a sanitizer spoke.
CREATE INDEX results_warned ON results (run_id) WHERE log IS NOT NULL AND signature IS NULL;

ALTER TABLE run_kernels ADD COLUMN subject text, ADD COLUMN committed_at timestamptz(3);

-- How each version of a kernel did on each family, in the last finished run that has both. `product` is the kernel's
-- name without a version. A version that is no commit is dated by its first run.
CREATE VIEW commit_summary AS
SELECT DISTINCT ON (product, version, family) product, version, subject,
  coalesce(committed_at, min(created_at) OVER (PARTITION BY product, version)) AS dated,
  min(run_id) OVER (PARTITION BY product, version) AS first_run_id,
  run_id, kernel, family, judged, failures, timed, total_ms
FROM (
  SELECT run_id, name AS kernel, version, subject, committed_at, created_at,
    CASE WHEN name LIKE 'exec:%' THEN name ELSE split_part(name, '@', 1) END AS product
  FROM run_kernels JOIN runs ON runs.id = run_id WHERE state = 'finished'
) AS versions JOIN family_summary USING (run_id, kernel)
WHERE judged > 0 ORDER BY product, version, family, run_id DESC;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON commit_summary TO brepfarm_reader;
  END IF;
END $$;
