-- The text of each STEP file that a case holds. A row of `cases` has only its hash.
CREATE TABLE parts (
  sha256 text PRIMARY KEY,
  text text NOT NULL
);

ALTER TABLE results ADD COLUMN stage text;

-- Failures by the part of the kernel that is to blame. Pruning keeps failures, so these totals outlive it.
CREATE VIEW stage_summary AS
SELECT run_id, kernel, stage, verdict, count(*) AS failures
FROM results WHERE signature IS NOT NULL AND stage IS NOT NULL GROUP BY run_id, kernel, stage, verdict;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON stage_summary TO brepfarm_reader;
  END IF;
END $$;
