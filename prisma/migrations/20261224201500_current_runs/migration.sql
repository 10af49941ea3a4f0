-- The runs that say how the farm stands now, with a row for each kernel. For a schedule it is the last night that got
-- any result, or nulls before there is one. Of the runs by hand in the farm's last fortnight it is each kernel's last,
-- and its last under each label that is in regular use. A comparison's sweeps are of old versions as often as not.
CREATE VIEW current_runs AS
SELECT schedules.name AS schedule, run_kernels.run_id, run_kernels.name AS kernel
FROM schedules LEFT JOIN run_kernels ON run_id = (
  SELECT runs.id FROM nights JOIN runs ON uid = run_uid
  WHERE schedule = schedules.name AND state = 'finished' AND EXISTS (SELECT FROM verdict_counts WHERE run_id = runs.id)
  ORDER BY nights.id DESC LIMIT 1
)
UNION ALL
(
  SELECT DISTINCT ON (line, name) NULL, run_id, name
  FROM (
    SELECT id, created_at, CASE WHEN count(*) OVER (PARTITION BY label) > 1 THEN label END AS line
    FROM runs WHERE state = 'finished' AND label IS DISTINCT FROM 'compare'
      AND uid NOT IN (SELECT run_uid FROM nights JOIN schedules ON name = schedule)
  ) AS by_hand JOIN run_kernels ON run_id = id
  WHERE created_at > (SELECT max(created_at) FROM runs WHERE state = 'finished') - interval '14 days'
  ORDER BY line, name, created_at DESC, id DESC
);

-- What Grafana writes for `ARRAY[${variable:sqlstring}]::text[]`, as it was chosen: its formatter puts a backslash
-- before each double quote. An array is valid SQL even when a variable has no value.
CREATE FUNCTION chosen(formatted text[]) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(SELECT replace(value, E'\\"', '"') FROM unnest(formatted) AS value);

CREATE FUNCTION chosen_one(formatted text[]) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (chosen(formatted))[1];

CREATE FUNCTION chosen_run(formatted text[]) RETURNS integer LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN formatted[1] ~ '^\d{1,9}$' THEN formatted[1]::integer END;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'brepfarm_reader') THEN
    GRANT SELECT ON current_runs TO brepfarm_reader;
  END IF;
END $$;
