SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE FUNCTION public.breaking_point(least_bin double precision, greatest_bin double precision, least_failing double precision, greatest_failing double precision) RETURNS double precision
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN ((log(least_bin) + log(greatest_bin)) < (0)::double precision) THEN greatest_failing ELSE least_failing END;

CREATE FUNCTION public.count_results() RETURNS trigger
    LANGUAGE plpgsql
    SET jit TO 'off'
    SET search_path TO '$user', 'public'
    AS $$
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

CREATE FUNCTION public.histogram_bin(value double precision, steps integer) RETURNS double precision
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN (value = (0)::double precision) THEN (0)::double precision WHEN ((value > (0)::double precision) AND (value < 'Infinity'::double precision)) THEN power((10)::double precision, LEAST((30)::double precision, GREATEST(('-30'::integer)::double precision, (ceil(((log(value) * (steps)::double precision) - (0.000000001)::double precision)) / (steps)::double precision)))) ELSE NULL::double precision END;

CREATE FUNCTION public.names_of_kernel(kernel text) RETURNS text[]
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN (kernel ~~ 'exec:%'::text) THEN ARRAY[kernel] ELSE ARRAY[kernel, split_part(kernel, '@'::text, 1)] END;

CREATE FUNCTION public.relative_deviation(deviation double precision, size double precision) RETURNS double precision
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN (deviation = (0)::double precision) THEN (0)::double precision WHEN ((deviation > (0)::double precision) AND (deviation < 'Infinity'::double precision) AND (size > (0)::double precision) AND (size < 'Infinity'::double precision)) THEN power((10)::double precision, LEAST((300)::double precision, GREATEST(('-300'::integer)::double precision, (log(deviation) - log(size))))) ELSE NULL::double precision END;

CREATE FUNCTION public.stress_bin(value double precision) RETURNS double precision
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN ((value IS NULL) OR (value = (0)::double precision)) THEN abs(value) WHEN ((abs(value) >= (1)::double precision) AND (abs(value) < (100)::double precision)) THEN power((2)::double precision, floor(((log(abs(value)) / log((2)::double precision)) + (0.000000000001)::double precision))) ELSE power((10)::double precision, LEAST((300)::double precision, GREATEST(('-300'::integer)::double precision, floor(log(abs(value)))))) END;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);

CREATE TABLE public.accepted_failures (
    kernel text NOT NULL,
    target text NOT NULL,
    reason text NOT NULL,
    accepted_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);

CREATE TABLE public.answers (
    run_id integer NOT NULL,
    ordinal integer NOT NULL,
    kernel text NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE ONLY public.answers ALTER COLUMN data SET STORAGE EXTERNAL;

CREATE TABLE public.batches (
    id bigint NOT NULL,
    run_id integer NOT NULL,
    source integer NOT NULL,
    first integer NOT NULL,
    count integer NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    worker text,
    queued_at timestamp(3) with time zone,
    started_at timestamp(3) with time zone,
    finished_at timestamp(3) with time zone
);

CREATE SEQUENCE public.batches_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.batches_id_seq OWNED BY public.batches.id;

CREATE TABLE public.stress_counts (
    run_id integer NOT NULL,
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
    greatest_failing double precision
)
WITH (fillfactor='70');

CREATE VIEW public.breaking_points AS
 SELECT stress_counts.run_id,
    stress_counts.kernel,
    stress_counts.family,
    stress_counts.parameter,
    sum(stress_counts.judged) AS judged,
    sum(stress_counts.failures) AS failures,
    min(stress_counts.least_failing) AS least_failing,
    max(stress_counts.greatest_failing) AS greatest_failing,
    public.breaking_point(min(NULLIF(stress_counts.bin, (0)::double precision)), max(NULLIF(stress_counts.bin, (0)::double precision)), min(stress_counts.least_failing), max(stress_counts.greatest_failing)) AS breaking_point
   FROM public.stress_counts
  GROUP BY stress_counts.run_id, stress_counts.kernel, stress_counts.family, stress_counts.parameter;

CREATE TABLE public.results (
    run_id integer NOT NULL,
    ordinal integer NOT NULL,
    kernel text NOT NULL,
    kernel_version text NOT NULL,
    case_id text NOT NULL COLLATE pg_catalog."C",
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
    ms double precision
);

CREATE VIEW public.case_changes AS
 SELECT base.run_id AS base_run_id,
    base.kernel AS base_kernel,
    head.run_id AS head_run_id,
    head.kernel AS head_kernel,
        CASE
            WHEN (base.verdict = ANY (ARRAY['pass'::text, 'tolerated'::text])) THEN 'regression'::text
            ELSE 'still failing'::text
        END AS change,
    head.case_id,
    head.family,
    base.verdict AS base_verdict,
    head.verdict AS head_verdict,
    head.run_id,
    head.ordinal,
    head.kernel
   FROM (public.results head
     JOIN public.results base USING (case_id))
  WHERE ((head.signature IS NOT NULL) AND (base.verdict <> 'unsupported'::text))
UNION ALL
 SELECT base.run_id AS base_run_id,
    base.kernel AS base_kernel,
    head.run_id AS head_run_id,
    head.kernel AS head_kernel,
    'fix'::text AS change,
    base.case_id,
    base.family,
    base.verdict AS base_verdict,
    head.verdict AS head_verdict,
    base.run_id,
    base.ordinal,
    base.kernel
   FROM (public.results base
     JOIN public.results head USING (case_id))
  WHERE ((base.signature IS NOT NULL) AND (head.verdict = ANY (ARRAY['pass'::text, 'tolerated'::text])));

CREATE TABLE public.cases (
    id text NOT NULL COLLATE pg_catalog."C",
    body text NOT NULL
);

CREATE TABLE public.comparisons (
    base_run_id integer NOT NULL,
    base_kernel text NOT NULL,
    head_run_id integer NOT NULL,
    head_kernel text NOT NULL,
    regressions text[],
    fixes text[],
    flaky text[],
    still_failing integer NOT NULL,
    unchanged integer NOT NULL,
    compared_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);

CREATE TABLE public.runs (
    id integer NOT NULL,
    uid uuid DEFAULT gen_random_uuid() NOT NULL,
    label text,
    state text DEFAULT 'running'::text NOT NULL,
    priority integer NOT NULL,
    code_hash text NOT NULL,
    timeout_seconds double precision NOT NULL,
    memory_mb integer NOT NULL,
    cases integer NOT NULL,
    deadline timestamp(3) with time zone,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    finished_at timestamp(3) with time zone,
    audited_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT runs_state_check CHECK ((state = ANY (ARRAY['running'::text, 'paused'::text, 'cancelled'::text, 'finished'::text])))
);

CREATE VIEW public.comparison_summary AS
 SELECT runs.label,
    comparisons.compared_at,
    comparisons.base_run_id,
    comparisons.base_kernel,
    comparisons.head_run_id,
    comparisons.head_kernel,
    cardinality(comparisons.regressions) AS regressions,
    cardinality(comparisons.fixes) AS fixes,
    cardinality(comparisons.flaky) AS flaky,
    comparisons.still_failing,
    comparisons.unchanged
   FROM (public.comparisons
     JOIN public.runs ON ((runs.id = comparisons.head_run_id)));

CREATE VIEW public.contact_breaking_points AS
 SELECT stress_counts.run_id,
    stress_counts.kernel,
    stress_counts.family,
    stress_counts.parameter,
    stress_counts.contact,
    sum(stress_counts.judged) AS judged,
    sum(stress_counts.failures) AS failures,
    min(stress_counts.least_failing) AS least_failing,
    max(stress_counts.greatest_failing) AS greatest_failing,
    public.breaking_point(min(NULLIF(stress_counts.bin, (0)::double precision)), max(NULLIF(stress_counts.bin, (0)::double precision)), min(stress_counts.least_failing), max(stress_counts.greatest_failing)) AS breaking_point
   FROM public.stress_counts
  GROUP BY stress_counts.run_id, stress_counts.kernel, stress_counts.family, stress_counts.parameter, stress_counts.contact;

CREATE TABLE public.histogram_counts (
    run_id integer NOT NULL,
    quantity text NOT NULL,
    family text NOT NULL,
    kernel text NOT NULL,
    up_to double precision NOT NULL,
    results integer NOT NULL
)
WITH (fillfactor='70');

CREATE VIEW public.deviation_summary AS
 SELECT histogram_counts.run_id,
    histogram_counts.kernel,
    histogram_counts.family,
    histogram_counts.quantity AS scale,
    histogram_counts.up_to,
    histogram_counts.results
   FROM public.histogram_counts
  WHERE (histogram_counts.quantity <> 'ms'::text);

CREATE VIEW public.failing_results AS
 SELECT results.run_id,
    results.ordinal,
    results.kernel,
    results.case_id,
    results.name,
    results.family,
    results.parameters,
    results.verdict,
    results.signature,
    results.reason,
    public.relative_deviation(results.deviation, results.size) AS deviation,
    results.ms
   FROM public.results
  WHERE (results.signature IS NOT NULL);

CREATE VIEW public.failure_acceptance AS
 SELECT results.run_id,
    results.ordinal,
    results.kernel,
    results.case_id,
    results.signature,
    ( SELECT min(accepted.reason) AS min
           FROM public.accepted_failures accepted
          WHERE ((accepted.kernel = ANY (public.names_of_kernel(results.kernel))) AND (accepted.target = (results.case_id COLLATE "default")))) AS case_reason,
    ( SELECT min(accepted.reason) AS min
           FROM public.accepted_failures accepted
          WHERE ((accepted.kernel = ANY (public.names_of_kernel(results.kernel))) AND (accepted.target = results.signature))) AS group_reason
   FROM public.results
  WHERE (results.signature IS NOT NULL);

CREATE TABLE public.failure_counts (
    run_id integer NOT NULL,
    kernel text NOT NULL,
    signature text NOT NULL,
    family text NOT NULL,
    failures integer NOT NULL,
    verdict text NOT NULL,
    check_name text,
    example_case_id text NOT NULL,
    example_bytes integer NOT NULL,
    example_reason text
)
WITH (fillfactor='70');

CREATE VIEW public.failure_groups AS
 SELECT grouped.run_id,
    grouped.kernel,
    grouped.signature,
    grouped.verdict,
    grouped.failed_check,
    grouped.families,
    grouped.failures,
    grouped.example_case_id,
    grouped.example_reason,
    seen.first_seen,
    seen.last_seen
   FROM ( SELECT failure_counts.run_id,
            failure_counts.kernel,
            failure_counts.signature,
            (array_agg(failure_counts.verdict ORDER BY failure_counts.example_bytes, failure_counts.example_case_id))[1] AS verdict,
            min(failure_counts.check_name) AS failed_check,
            array_agg(failure_counts.family ORDER BY failure_counts.failures DESC, failure_counts.family) AS families,
            sum(failure_counts.failures) AS failures,
            (array_agg(failure_counts.example_case_id ORDER BY failure_counts.example_bytes, failure_counts.example_case_id))[1] AS example_case_id,
            (array_agg(failure_counts.example_reason ORDER BY failure_counts.example_bytes, failure_counts.example_case_id))[1] AS example_reason
           FROM public.failure_counts
          GROUP BY failure_counts.run_id, failure_counts.kernel, failure_counts.signature) grouped,
    LATERAL ( SELECT min(runs.created_at) AS first_seen,
            max(runs.created_at) AS last_seen
           FROM (public.failure_counts
             JOIN public.runs ON ((runs.id = failure_counts.run_id)))
          WHERE ((failure_counts.kernel = grouped.kernel) AND (failure_counts.signature = grouped.signature))) seen;

CREATE TABLE public.run_kernels (
    run_id integer NOT NULL,
    "position" integer NOT NULL,
    name text NOT NULL,
    spec text NOT NULL,
    version text NOT NULL
);

CREATE TABLE public.verdict_counts (
    run_id integer NOT NULL,
    family text NOT NULL,
    kernel text NOT NULL,
    verdict text NOT NULL,
    results integer NOT NULL,
    timed integer NOT NULL,
    total_ms double precision NOT NULL,
    max_ms double precision,
    worst_deviation double precision,
    widest_tolerance double precision
)
WITH (fillfactor='50');

CREATE VIEW public.previous_runs AS
 SELECT runs.id AS run_id,
    run_kernels.name AS kernel,
    ( SELECT earlier.id
           FROM public.runs earlier
          WHERE ((earlier.state = 'finished'::text) AND (ROW(earlier.created_at, earlier.id) < ROW(runs.created_at, runs.id)) AND (EXISTS ( SELECT
                   FROM (public.verdict_counts before
                     JOIN public.verdict_counts after USING (family, kernel))
                  WHERE ((before.run_id = earlier.id) AND (after.run_id = runs.id) AND (before.kernel = run_kernels.name))
                 OFFSET 0)))
          ORDER BY (NOT (earlier.label IS DISTINCT FROM runs.label)) DESC, earlier.created_at DESC, earlier.id DESC
         LIMIT 1) AS previous_run_id
   FROM (public.runs
     JOIN public.run_kernels ON ((run_kernels.run_id = runs.id)))
 OFFSET 0;

CREATE VIEW public.failure_changes AS
 SELECT runs.id AS run_id,
    pair.kernel,
    grouped.signature,
        CASE
            WHEN (side.has <> runs.id) THEN 'fixed'::text
            WHEN (grouped.first_seen < runs.created_at) THEN 'back'::text
            ELSE 'new'::text
        END AS change,
    side.has AS seen_in_run_id,
    grouped.verdict,
    grouped.failures,
    grouped.example_case_id,
    grouped.example_reason
   FROM public.runs,
    LATERAL ( SELECT previous_runs.run_id,
            previous_runs.kernel,
            previous_runs.previous_run_id
           FROM public.previous_runs
          WHERE (previous_runs.run_id = runs.id)) pair,
    LATERAL ( VALUES (runs.id,pair.previous_run_id), (pair.previous_run_id,runs.id)) side(has, lacks),
    LATERAL ( SELECT failure_groups.run_id,
            failure_groups.kernel,
            failure_groups.signature,
            failure_groups.verdict,
            failure_groups.failed_check,
            failure_groups.families,
            failure_groups.failures,
            failure_groups.example_case_id,
            failure_groups.example_reason,
            failure_groups.first_seen,
            failure_groups.last_seen
           FROM public.failure_groups
          WHERE ((failure_groups.run_id = side.has) AND (failure_groups.kernel = pair.kernel))
         OFFSET 0) grouped
  WHERE ((EXISTS ( SELECT
           FROM public.verdict_counts
          WHERE ((verdict_counts.run_id = side.lacks) AND (verdict_counts.kernel = pair.kernel) AND (verdict_counts.family = ANY (grouped.families))))) AND (NOT (EXISTS ( SELECT
           FROM public.failure_counts
          WHERE ((failure_counts.run_id = side.lacks) AND (failure_counts.kernel = pair.kernel) AND (failure_counts.signature = grouped.signature))))) AND ((side.has = runs.id) OR (EXISTS ( SELECT
           FROM public.results
          WHERE ((results.case_id = (grouped.example_case_id COLLATE "C")) AND (results.run_id = runs.id) AND (results.kernel = pair.kernel) AND (results.verdict = ANY (ARRAY['pass'::text, 'tolerated'::text]))))) OR ( SELECT ((grouped.failures * sum(verdict_counts.results) FILTER (WHERE (verdict_counts.run_id = side.lacks))) >= (5 * sum(verdict_counts.results) FILTER (WHERE (verdict_counts.run_id = side.has))))
           FROM public.verdict_counts
          WHERE ((verdict_counts.run_id = ANY (ARRAY[side.has, side.lacks])) AND (verdict_counts.kernel = pair.kernel) AND (verdict_counts.family = ANY (grouped.families)) AND (verdict_counts.verdict <> 'unsupported'::text)))));

CREATE VIEW public.family_summary AS
 SELECT totals.run_id,
    totals.kernel,
    totals.family,
    totals.verdicts,
    totals.results,
    totals.judged,
    totals.failures,
    totals.timed,
    totals.total_ms,
    totals.max_ms,
    totals.worst_deviation,
    totals.widest_tolerance,
    ((totals.failures)::double precision / (NULLIF(totals.judged, 0))::double precision) AS failure_rate,
    (totals.total_ms / (NULLIF(totals.timed, 0))::double precision) AS mean_ms
   FROM ( SELECT verdict_counts.run_id,
            verdict_counts.kernel,
            verdict_counts.family,
            jsonb_object_agg(verdict_counts.verdict, verdict_counts.results) AS verdicts,
            sum(verdict_counts.results) AS results,
            COALESCE(sum(verdict_counts.results) FILTER (WHERE (verdict_counts.verdict <> 'unsupported'::text)), (0)::bigint) AS judged,
            COALESCE(sum(verdict_counts.results) FILTER (WHERE (verdict_counts.verdict <> ALL (ARRAY['pass'::text, 'tolerated'::text, 'unsupported'::text]))), (0)::bigint) AS failures,
            sum(verdict_counts.timed) FILTER (WHERE (verdict_counts.verdict <> 'unsupported'::text)) AS timed,
            sum(verdict_counts.total_ms) FILTER (WHERE (verdict_counts.verdict <> 'unsupported'::text)) AS total_ms,
            max(verdict_counts.max_ms) AS max_ms,
            max(verdict_counts.worst_deviation) AS worst_deviation,
            max(verdict_counts.widest_tolerance) AS widest_tolerance
           FROM public.verdict_counts
          GROUP BY verdict_counts.run_id, verdict_counts.kernel, verdict_counts.family) totals;

CREATE TABLE public.farm (
    id uuid NOT NULL
);

CREATE TABLE public.faults (
    run_id integer NOT NULL,
    ordinal integer NOT NULL,
    case_id text,
    message text NOT NULL
);

CREATE VIEW public.finished_batches AS
 SELECT batches.run_id,
    batches.worker,
    batches.count AS cases,
    batches.finished_at,
    (EXTRACT(epoch FROM (batches.started_at - batches.queued_at)))::double precision AS wait_seconds,
    (EXTRACT(epoch FROM (batches.finished_at - batches.started_at)))::double precision AS work_seconds
   FROM public.batches
  WHERE (batches.finished_at IS NOT NULL);

CREATE TABLE public.imported_runs (
    run_id integer NOT NULL,
    imported_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);

CREATE TABLE public.nights (
    id integer NOT NULL,
    schedule text NOT NULL,
    due_at timestamp(3) with time zone NOT NULL,
    plan jsonb NOT NULL,
    run_uid uuid DEFAULT gen_random_uuid() NOT NULL,
    holder text,
    held_until timestamp(3) with time zone,
    attempts integer DEFAULT 0 NOT NULL,
    started_at timestamp(3) with time zone,
    finished_at timestamp(3) with time zone,
    outcome text,
    report text,
    webhook_status text,
    CONSTRAINT nights_outcome_check CHECK ((outcome = ANY (ARRAY['clean'::text, 'news'::text, 'error'::text])))
);

CREATE SEQUENCE public.nights_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.nights_id_seq OWNED BY public.nights.id;

CREATE TABLE public.pinned_cases (
    case_id text NOT NULL COLLATE pg_catalog."C",
    note text,
    pinned_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);

CREATE TABLE public.run_inputs (
    run_id integer NOT NULL,
    ordinal integer NOT NULL,
    case_id text NOT NULL,
    name text NOT NULL,
    parameters jsonb NOT NULL
);

CREATE TABLE public.run_sources (
    run_id integer NOT NULL,
    "position" integer NOT NULL,
    family text NOT NULL,
    seed text,
    tolerance double precision,
    first_ordinal integer NOT NULL,
    total integer NOT NULL,
    planned integer DEFAULT 0 NOT NULL,
    done integer DEFAULT 0 NOT NULL,
    work_ms double precision DEFAULT 0 NOT NULL
);

CREATE TABLE public.workers (
    id text NOT NULL,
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
    started_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    seen_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);

CREATE VIEW public.run_progress AS
 SELECT runs.id AS run_id,
    runs.label,
    runs.state,
    runs.created_at,
    runs.finished_at,
    runs.cases,
    ( SELECT COALESCE(sum(run_sources.done), (0)::bigint) AS "coalesce"
           FROM public.run_sources
          WHERE (run_sources.run_id = runs.id)) AS done,
    ( SELECT count(*) AS count
           FROM public.batches
          WHERE ((batches.run_id = runs.id) AND (batches.finished_at IS NULL) AND (batches.started_at IS NULL))) AS batches_waiting,
    ( SELECT count(*) AS count
           FROM public.batches
          WHERE ((batches.run_id = runs.id) AND (batches.finished_at IS NULL) AND (batches.started_at IS NOT NULL))) AS batches_active,
    ( SELECT count(*) AS count
           FROM public.faults
          WHERE (faults.run_id = runs.id)) AS faults,
    ( SELECT count(*) AS count
           FROM public.workers
          WHERE ((runs.id = ANY (workers.runs)) AND (workers.expires_at > now()))) AS workers
   FROM public.runs;

CREATE VIEW public.run_summary AS
 SELECT runs.id AS run_id,
    runs.label,
    runs.state,
    runs.created_at,
    runs.finished_at,
    runs.cases,
    run_kernels."position",
    run_kernels.name AS kernel,
    run_kernels.version,
    totals.results,
    totals.judged,
    totals.failures,
    totals.failure_rate,
    totals.mean_ms,
    totals.max_ms,
    totals.worst_deviation,
    totals.widest_tolerance
   FROM (public.runs
     JOIN public.run_kernels ON ((run_kernels.run_id = runs.id))),
    LATERAL ( SELECT (COALESCE(sum(family_summary.results), (0)::numeric))::bigint AS results,
            (COALESCE(sum(family_summary.judged), (0)::numeric))::bigint AS judged,
            (COALESCE(sum(family_summary.failures), (0)::numeric))::bigint AS failures,
            ((sum(family_summary.failures))::double precision / (NULLIF(sum(family_summary.judged), (0)::numeric))::double precision) AS failure_rate,
            (sum(family_summary.total_ms) / (NULLIF(sum(family_summary.timed), (0)::numeric))::double precision) AS mean_ms,
            max(family_summary.max_ms) AS max_ms,
            max(family_summary.worst_deviation) AS worst_deviation,
            max(family_summary.widest_tolerance) AS widest_tolerance
           FROM public.family_summary
          WHERE ((family_summary.run_id = runs.id) AND (family_summary.kernel = run_kernels.name))) totals;

CREATE SEQUENCE public.runs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.runs_id_seq OWNED BY public.runs.id;

CREATE TABLE public.schedules (
    name text NOT NULL,
    cron text NOT NULL,
    time_zone text NOT NULL,
    plan jsonb NOT NULL,
    webhook text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);

CREATE VIEW public.stress_summary AS
 SELECT stress_counts.run_id,
    stress_counts.kernel,
    stress_counts.family,
    stress_counts.parameter,
    stress_counts.contact,
    NULLIF(stress_counts.tolerance, ('-1'::integer)::double precision) AS tolerance,
    stress_counts.bin,
    stress_counts.judged,
    stress_counts.tolerated,
    stress_counts.failures,
    stress_counts.least_failing,
    stress_counts.greatest_failing
   FROM public.stress_counts;

CREATE VIEW public.time_summary AS
 SELECT histogram_counts.run_id,
    histogram_counts.kernel,
    histogram_counts.family,
    histogram_counts.up_to,
    histogram_counts.results
   FROM public.histogram_counts
  WHERE (histogram_counts.quantity = 'ms'::text);

CREATE VIEW public.tolerance_passes AS
 SELECT totals.run_id,
    totals.kernel,
    totals.family,
    scale.scale,
    power((10)::double precision, (decade.decade)::double precision) AS tolerance,
    totals.judged,
    ( SELECT COALESCE(sum(histogram_counts.results), (0)::bigint) AS "coalesce"
           FROM public.histogram_counts
          WHERE (((histogram_counts.run_id = totals.run_id) AND (histogram_counts.quantity = scale.scale) AND (histogram_counts.family = totals.family) AND (histogram_counts.kernel = totals.kernel)) AND (histogram_counts.up_to <= power((10)::double precision, (decade.decade)::double precision)))) AS passes
   FROM public.family_summary totals,
    unnest(ARRAY['absolute'::text, 'relative'::text]) scale(scale),
    generate_series('-16'::integer, 0) decade(decade)
  WHERE (totals.judged > 0);

CREATE VIEW public.verdict_summary AS
 SELECT verdict_counts.run_id,
    verdict_counts.kernel,
    verdict_counts.verdict,
    sum(verdict_counts.results) AS results
   FROM public.verdict_counts
  GROUP BY verdict_counts.run_id, verdict_counts.kernel, verdict_counts.verdict;

CREATE VIEW public.worker_status AS
 SELECT workers.id,
    workers.host,
    workers.pid,
    workers.slots,
    workers.busy,
    workers.kernels,
    workers.results,
    workers.rss_mb,
    workers.started_at,
    workers.seen_at,
    (workers.expires_at > now()) AS alive
   FROM public.workers;

ALTER TABLE ONLY public.batches ALTER COLUMN id SET DEFAULT nextval('public.batches_id_seq'::regclass);

ALTER TABLE ONLY public.nights ALTER COLUMN id SET DEFAULT nextval('public.nights_id_seq'::regclass);

ALTER TABLE ONLY public.runs ALTER COLUMN id SET DEFAULT nextval('public.runs_id_seq'::regclass);

INSERT INTO public._prisma_migrations VALUES ('4a9149cf-5a99-4721-b7b4-f78e73526edc', 'c5410d2d74fabef650237d353908b11f63abd9101b46bd13914c936cbc7a006a', '2026-12-21 17:19:22.462454+00', '20261221150000_farm', NULL, NULL, '2026-12-21 17:19:22.246148+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7622cf72-de56-4671-8f26-fb798b64c0fa', 'a0668f37e9938ae35568f9c67169cc65c26d0d3bee787732f5b4091e4d5b753f', '2026-12-21 17:19:22.577629+00', '20261221160000_counts', NULL, NULL, '2026-12-21 17:19:22.246148+00', 1);
INSERT INTO public._prisma_migrations VALUES ('048a3f87-0bcf-489e-a477-4b9c95810de9', '9db8490835b5d2f9a60b607cb30b69d9226b7e7a9bf93c90db0a1c13f51e3d02', '2026-12-21 17:19:22.644111+00', '20261221160100_views', NULL, NULL, '2026-12-21 17:19:22.246148+00', 1);
INSERT INTO public._prisma_migrations VALUES ('def0eca2-e558-4eca-a863-71db4af5ef06', '3aeb05b2a64dde7034bfaf5e624563701560fe953718d71903d4e6d2cb825b87', '2026-12-21 17:19:22.716208+00', '20261221170000_analysis', NULL, NULL, '2026-12-21 17:19:22.246148+00', 1);

INSERT INTO public.answers VALUES (1, 0, 'manifold', '\x01758ccb0dc23010440d74326783628788c4172aa0080bedc1228e91d70907441bd4490968f949483097d93733daab52ea0c3ff08932dc195c7c19190ee9008dc870b65d6dd65d679beaa1a6d638e610430913f18ee1aa556dbb8d699ffdda98b6d188e479ccc4f2734afd1809aed2f0993c9cbd6894d453f6c39ee02c2d8d44c7c4a18434309cb117f5a5dbf60b3ff0cefff97bf8bb9f29a516af89f8fcc592cb2d1217be03');

INSERT INTO public.batches VALUES (1, 1, 0, 0, 1, 0, 'worker', '2026-12-21 17:19:23.456+00', '2026-12-21 17:19:26.625+00', '2026-12-21 17:19:30.271+00');
INSERT INTO public.batches VALUES (3, 1, 1, 1, 1, 0, 'worker', '2026-12-21 17:19:23.495+00', '2026-12-21 17:19:30.392+00', '2026-12-21 17:19:30.517+00');
INSERT INTO public.batches VALUES (4, 1, 1, 2, 1, 0, 'worker', '2026-12-21 17:19:23.51+00', '2026-12-21 17:19:30.576+00', '2026-12-21 17:19:30.755+00');
INSERT INTO public.batches VALUES (2, 1, 1, 0, 1, 0, 'worker', '2026-12-21 17:19:23.48+00', '2026-12-21 17:19:27.521+00', '2026-12-21 17:19:30.764+00');

INSERT INTO public.cases VALUES ('4af4dcb7cdcb0daa', '{"name":"touching","model":{"type":"intersection","of":[{"type":"box","min":[0,0,0],"max":[1,1,1]},{"type":"box","min":[0,1,0],"max":[1,2,1]}]}}');

INSERT INTO public.failure_counts VALUES (1, 'manifold', 'area/input', 'input', 1, 'wrong', 'area', '4af4dcb7cdcb0daa', 144, 'the mesh''s area is 2, not 0: off by 2, where 2.74e-10 is allowed; a sheet of no thickness lies at (0.3129, 1, 0.67)');

INSERT INTO public.farm VALUES ('9644658f-3f04-402c-8169-d2b2849f8c87');

INSERT INTO public.histogram_counts VALUES (1, 'ms', 'input', 'native', 23.71373705661655, 1);
INSERT INTO public.histogram_counts VALUES (1, 'relative', 'input', 'native', 0, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'input', 'manifold', 31.622776601683793, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'input', 'native', 0, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'manifold', 1, 1);
INSERT INTO public.histogram_counts VALUES (1, 'relative', 'rotated-cubes', 'native', 1e-09, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'native', 4.216965034285822, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'rotated-cubes', 'native', 1e-09, 1);
INSERT INTO public.histogram_counts VALUES (1, 'relative', 'rotated-cubes', 'native', 1e-16, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'rotated-cubes', 'native', 1e-16, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'rotated-cubes', 'manifold', 1e-15, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'manifold', 23.71373705661655, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'native', 31.622776601683793, 1);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'native', 100, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'rotated-cubes', 'native', 1e-11, 1);
INSERT INTO public.histogram_counts VALUES (1, 'relative', 'rotated-cubes', 'manifold', 1e-16, 3);
INSERT INTO public.histogram_counts VALUES (1, 'ms', 'rotated-cubes', 'manifold', 31.622776601683793, 1);
INSERT INTO public.histogram_counts VALUES (1, 'absolute', 'rotated-cubes', 'manifold', 1e-16, 2);
INSERT INTO public.histogram_counts VALUES (1, 'relative', 'rotated-cubes', 'native', 1e-11, 1);

INSERT INTO public.results VALUES (1, 0, 'native', '08ac5bf1362d', '4af4dcb7cdcb0daa', 'touching', 'input', NULL, NULL, '{}', NULL, NULL, 'ok', 'pass', NULL, NULL, NULL, 0, 1e-09, 1.7320508075688772, NULL, '{"area": 0, "edges": 0, "faces": 0, "solids": 0, "volume": 0, "vertices": 0}', true, 23.21118299999989);
INSERT INTO public.results VALUES (1, 0, 'manifold', '3.5.4', '4af4dcb7cdcb0daa', 'touching', 'input', NULL, NULL, '{}', NULL, 144, 'ok', 'wrong', 'area', 'the mesh''s area is 2, not 0: off by 2, where 2.74e-10 is allowed; a sheet of no thickness lies at (0.3129, 1, 0.67)', 'area/input', 0, 2e-12, 1.7320508075688772, '{0.3129,1,0.6699999999999999}', '{"area": 2, "solids": 0, "volume": 0}', NULL, 28.74992500000053);
INSERT INTO public.results VALUES (1, 2, 'native', '08ac5bf1362d', '712aaa39f6eb2745', 'rotated-cubes/1/1', 'rotated-cubes', '1', 1, '{"angle": 0.0000000309, "contact": "about-one", "operation": "intersection"}', NULL, NULL, 'ok', 'tolerated', 'place', 'the boundary is 2.7e-10 from the exact one, where 1.38e-9 is allowed', NULL, 2.6965335505503506e-10, 1.381347471316215e-09, 1.7320508075688772, '{-0.5,-0.5,-0.5}', '{"area": 6, "edges": 12, "faces": 6, "solids": 1, "volume": 1, "vertices": 8}', true, 3.6366829999997208);
INSERT INTO public.results VALUES (1, 2, 'manifold', '3.5.4', '712aaa39f6eb2745', 'rotated-cubes/1/1', 'rotated-cubes', '1', 1, '{"angle": 0.0000000309, "contact": "about-one", "operation": "intersection"}', NULL, NULL, 'ok', 'pass', NULL, NULL, NULL, 7.087647937669883e-17, 1e-12, 1.7320508075688772, NULL, '{"area": 5.99999999838208, "solids": 1, "volume": 0.9999999997303467}', NULL, 0.9530199999994693);
INSERT INTO public.results VALUES (1, 3, 'native', '08ac5bf1362d', 'cdb68c6fe527ff7b', 'rotated-cubes/1/2', 'rotated-cubes', '1', 2, '{"angle": 0.000000158, "contact": "about-one", "operation": "union"}', NULL, NULL, 'ok', 'pass', NULL, NULL, NULL, 5.772989530676698e-17, 1.0000001110223025e-09, 1.7320508075688772, NULL, '{"area": 6.00000000827286, "edges": 48, "faces": 18, "solids": 1, "volume": 1.00000000137881, "vertices": 32}', true, 24.54929600000014);
INSERT INTO public.results VALUES (1, 3, 'manifold', '3.5.4', 'cdb68c6fe527ff7b', 'rotated-cubes/1/2', 'rotated-cubes', '1', 2, '{"angle": 0.000000158, "contact": "about-one", "operation": "union"}', NULL, NULL, 'ok', 'pass', NULL, NULL, NULL, 1.1102230261559433e-16, 1e-12, 1.7320508075688772, NULL, '{"area": 6.000000008272861, "solids": 1, "volume": 1.0000000013788102}', NULL, 18.794438000000355);
INSERT INTO public.results VALUES (1, 1, 'native', '08ac5bf1362d', 'b940239a0eff375d', 'rotated-cubes/1/0', 'rotated-cubes', '1', 0, '{"angle": 0.00000000107, "contact": "about-three", "operation": "difference"}', NULL, NULL, 'ok', 'tolerated', 'place', 'the boundary is 6.27e-12 from the exact one, where 1.03e-9 is allowed', NULL, 6.268097152428709e-12, 1.0264105252475199e-09, 1.7320508075688772, '{-0.4999999999932725,0.22664359861591693,-0.4999999999937319}', '{"area": 0, "edges": 0, "faces": 0, "solids": 0, "volume": 0, "vertices": 0}', true, 92.26409000000012);
INSERT INTO public.results VALUES (1, 1, 'manifold', '3.5.4', 'b940239a0eff375d', 'rotated-cubes/1/0', 'rotated-cubes', '1', 0, '{"angle": 0.00000000107, "contact": "about-three", "operation": "difference"}', NULL, NULL, 'ok', 'tolerated', 'area', 'the exact area is 5.99999999988795; the answer differs by sheets or gaps thinner than its tolerance', NULL, 3.206169902939073e-17, 1e-12, 1.7320508075688772, NULL, '{"area": 5.999999999953312, "solids": 6, "volume": 0.000000000018675024489698416}', NULL, 25.397326999999905);

INSERT INTO public.run_inputs VALUES (1, 0, '4af4dcb7cdcb0daa', 'touching', '{}');

INSERT INTO public.run_kernels VALUES (1, 0, 'native', 'native', '08ac5bf1362d');
INSERT INTO public.run_kernels VALUES (1, 1, 'manifold', 'manifold', '3.5.4');

INSERT INTO public.run_sources VALUES (1, 0, 'input', NULL, NULL, 0, 1, 1, 1, 3001.0771640000003);
INSERT INTO public.run_sources VALUES (1, 1, 'rotated-cubes', '1', NULL, 1, 3, 3, 3, 3060.564304999999);

INSERT INTO public.runs VALUES (1, '39ddec3a-0ccf-4ee6-84c9-5590ea250ca3', NULL, 'finished', 1, '6d0635f7c68d', 30, 4096, 4, NULL, '2026-12-21 17:19:23.35+00', '2026-12-21 17:19:30.887+00', '2026-12-21 17:19:30.277+00');

INSERT INTO public.schedules VALUES ('yearly', '0 0 1 1 *', 'UTC', '{"seed": "1", "count": 10000, "explore": 10000, "kernels": ["native"], "version": 1, "families": ["contacts"], "memoryMb": 4096, "budgetSeconds": 14400, "timeoutSeconds": 30}', NULL, '2026-12-21 17:19:34.046+00');

INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'manifold', 'about-one', -1, 1e-08, 1, 0, 0, NULL, NULL);
INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'native', 'about-one', -1, 1e-08, 1, 1, 0, NULL, NULL);
INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'manifold', 'about-one', -1, 1e-07, 1, 0, 0, NULL, NULL);
INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'native', 'about-one', -1, 1e-07, 1, 0, 0, NULL, NULL);
INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'manifold', 'about-three', -1, 1e-09, 1, 1, 0, NULL, NULL);
INSERT INTO public.stress_counts VALUES (1, 'rotated-cubes', 'angle', 'native', 'about-three', -1, 1e-09, 1, 1, 0, NULL, NULL);

INSERT INTO public.verdict_counts VALUES (1, 'input', 'native', 'pass', 1, 1, 23.21118299999989, 23.21118299999989, 0, 5.773502691896257e-10);
INSERT INTO public.verdict_counts VALUES (1, 'input', 'manifold', 'wrong', 1, 1, 28.74992500000053, 28.74992500000053, 0, 1.1547005383792514e-12);
INSERT INTO public.verdict_counts VALUES (1, 'rotated-cubes', 'manifold', 'pass', 2, 2, 19.747457999999824, 18.794438000000355, 6.409875630116558e-17, 5.773502691896256e-13);
INSERT INTO public.verdict_counts VALUES (1, 'rotated-cubes', 'native', 'pass', 1, 1, 24.54929600000014, 24.54929600000014, 3.333037059565076e-17, 5.773503332883828e-10);
INSERT INTO public.verdict_counts VALUES (1, 'rotated-cubes', 'manifold', 'tolerated', 1, 1, 25.397326999999905, 25.397326999999905, 1.8510830565295447e-17, 5.773502691896256e-13);
INSERT INTO public.verdict_counts VALUES (1, 'rotated-cubes', 'native', 'tolerated', 2, 2, 95.90077299999984, 92.26409000000012, 1.5568443712890994e-10, 7.97521334408824e-10);

SELECT pg_catalog.setval('public.batches_id_seq', 4, true);

SELECT pg_catalog.setval('public.nights_id_seq', 1, false);

SELECT pg_catalog.setval('public.runs_id_seq', 1, true);

ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.accepted_failures
    ADD CONSTRAINT accepted_failures_pkey PRIMARY KEY (kernel, target);

ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (run_id, ordinal, kernel);

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.cases
    ADD CONSTRAINT cases_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.comparisons
    ADD CONSTRAINT comparisons_pkey PRIMARY KEY (head_run_id, head_kernel, base_run_id, base_kernel);

ALTER TABLE ONLY public.failure_counts
    ADD CONSTRAINT failure_counts_pkey PRIMARY KEY (run_id, kernel, signature, family);

ALTER TABLE ONLY public.farm
    ADD CONSTRAINT farm_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.faults
    ADD CONSTRAINT faults_pkey PRIMARY KEY (run_id, ordinal);

ALTER TABLE ONLY public.histogram_counts
    ADD CONSTRAINT histogram_counts_pkey PRIMARY KEY (run_id, quantity, family, kernel, up_to);

ALTER TABLE ONLY public.imported_runs
    ADD CONSTRAINT imported_runs_pkey PRIMARY KEY (run_id);

ALTER TABLE ONLY public.nights
    ADD CONSTRAINT nights_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.pinned_cases
    ADD CONSTRAINT pinned_cases_pkey PRIMARY KEY (case_id);

ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (run_id, ordinal, kernel);

ALTER TABLE ONLY public.run_inputs
    ADD CONSTRAINT run_inputs_pkey PRIMARY KEY (run_id, ordinal);

ALTER TABLE ONLY public.run_kernels
    ADD CONSTRAINT run_kernels_pkey PRIMARY KEY (run_id, "position");

ALTER TABLE ONLY public.run_sources
    ADD CONSTRAINT run_sources_pkey PRIMARY KEY (run_id, "position");

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (name);

ALTER TABLE ONLY public.stress_counts
    ADD CONSTRAINT stress_counts_pkey PRIMARY KEY (run_id, family, parameter, kernel, contact, tolerance, bin);

ALTER TABLE ONLY public.verdict_counts
    ADD CONSTRAINT verdict_counts_pkey PRIMARY KEY (run_id, family, kernel, verdict);

ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);

CREATE INDEX batches_run_id_finished_at_idx ON public.batches USING btree (run_id, finished_at);

CREATE INDEX failure_counts_kernel_signature_idx ON public.failure_counts USING btree (kernel, signature);

CREATE UNIQUE INDEX nights_schedule_due_at_key ON public.nights USING btree (schedule, due_at);

CREATE INDEX results_by_time ON public.results USING btree (run_id, family, kernel, verdict, ms DESC, ordinal, case_id);

CREATE INDEX results_case_id_run_id_idx ON public.results USING btree (case_id, run_id);

CREATE INDEX results_failing ON public.results USING btree (run_id, kernel, signature) INCLUDE (ordinal, case_id, family, verdict, deviation, size, ms) WHERE (signature IS NOT NULL);

CREATE INDEX runs_state_idx ON public.runs USING btree (state);

CREATE UNIQUE INDEX runs_uid_key ON public.runs USING btree (uid);

CREATE TRIGGER count_results AFTER INSERT ON public.results REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.count_results();

ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.comparisons
    ADD CONSTRAINT comparisons_base_run_id_fkey FOREIGN KEY (base_run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.comparisons
    ADD CONSTRAINT comparisons_head_run_id_fkey FOREIGN KEY (head_run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.failure_counts
    ADD CONSTRAINT failure_counts_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.faults
    ADD CONSTRAINT faults_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.histogram_counts
    ADD CONSTRAINT histogram_counts_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.imported_runs
    ADD CONSTRAINT imported_runs_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.pinned_cases
    ADD CONSTRAINT pinned_cases_case_id_fkey FOREIGN KEY (case_id) REFERENCES public.cases(id) ON UPDATE CASCADE ON DELETE RESTRICT;

ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.run_inputs
    ADD CONSTRAINT run_inputs_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.run_kernels
    ADD CONSTRAINT run_kernels_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.run_sources
    ADD CONSTRAINT run_sources_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.stress_counts
    ADD CONSTRAINT stress_counts_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.verdict_counts
    ADD CONSTRAINT verdict_counts_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON UPDATE CASCADE ON DELETE CASCADE;

