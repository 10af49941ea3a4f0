CREATE TABLE farm (id uuid PRIMARY KEY);
INSERT INTO farm VALUES (gen_random_uuid());

CREATE TABLE runs (
  id serial PRIMARY KEY,
  uid uuid NOT NULL DEFAULT gen_random_uuid(),
  label text,
  state text NOT NULL DEFAULT 'running' CHECK (state IN ('running', 'paused', 'cancelled', 'finished')),
  priority integer NOT NULL,
  code_hash text NOT NULL,
  timeout_seconds double precision NOT NULL,
  memory_mb integer NOT NULL,
  cases integer NOT NULL,
  deadline timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  finished_at timestamptz(3),
  audited_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX runs_uid_key ON runs (uid);
CREATE INDEX runs_state_idx ON runs (state);

CREATE TABLE run_kernels (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  position integer NOT NULL,
  name text NOT NULL,
  spec text NOT NULL,
  version text NOT NULL,
  PRIMARY KEY (run_id, position)
);

CREATE TABLE run_sources (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  position integer NOT NULL,
  family text NOT NULL,
  seed text,
  tolerance double precision,
  first_ordinal integer NOT NULL,
  total integer NOT NULL,
  planned integer NOT NULL DEFAULT 0,
  done integer NOT NULL DEFAULT 0,
  work_ms double precision NOT NULL DEFAULT 0,
  PRIMARY KEY (run_id, position)
);

CREATE TABLE run_inputs (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  case_id text NOT NULL,
  name text NOT NULL,
  parameters jsonb NOT NULL,
  PRIMARY KEY (run_id, ordinal)
);

CREATE TABLE batches (
  id bigserial PRIMARY KEY,
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  source integer NOT NULL,
  first integer NOT NULL,
  count integer NOT NULL,
  failures integer NOT NULL DEFAULT 0,
  worker text,
  queued_at timestamptz(3),
  started_at timestamptz(3),
  finished_at timestamptz(3)
);
CREATE INDEX batches_run_id_finished_at_idx ON batches (run_id, finished_at);

CREATE TABLE cases (
  id text COLLATE "C" PRIMARY KEY,
  body text NOT NULL
);

CREATE TABLE results (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  kernel text NOT NULL,
  kernel_version text NOT NULL,
  case_id text COLLATE "C" NOT NULL,
  name text NOT NULL,
  family text NOT NULL,
  seed text,
  case_index integer,
  parameters jsonb NOT NULL,
  case_tolerance double precision,
  case_bytes integer,
  status text NOT NULL,
  verdict text NOT NULL,
  check_name text,
  reason text,
  signature text,
  deviation double precision,
  tolerance double precision,
  size double precision,
  witness double precision[],
  measures jsonb NOT NULL,
  valid boolean,
  ms double precision,
  PRIMARY KEY (run_id, ordinal, kernel)
);
CREATE INDEX results_case_id_run_id_idx ON results (case_id, run_id);

CREATE TABLE answers (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  kernel text NOT NULL,
  data bytea NOT NULL,
  PRIMARY KEY (run_id, ordinal, kernel)
);
-- Answers arrive compressed.
ALTER TABLE answers ALTER COLUMN data SET STORAGE EXTERNAL;

CREATE TABLE faults (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  case_id text,
  message text NOT NULL,
  PRIMARY KEY (run_id, ordinal)
);

CREATE TABLE workers (
  id text PRIMARY KEY,
  host text NOT NULL,
  pid integer NOT NULL,
  code_hash text NOT NULL,
  slots integer NOT NULL,
  busy integer NOT NULL,
  runs integer[],
  kernels text[],
  refusals jsonb NOT NULL,
  results bigint NOT NULL,
  rss_mb double precision NOT NULL,
  started_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  seen_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  expires_at timestamptz(3) NOT NULL
);
