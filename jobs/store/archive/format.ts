/**
 * An archive is JSON Lines, gzipped or not: a header; for each run its row of `runs` and then the rows of its other
 * tables, a few hundred to a line; and a last line that counts the lines before it, which shows that none is missing.
 * Rows are keyed by column, so a column that a later release adds takes its default.
 */
export const ARCHIVE_FORMAT = 'brepfarm-runs';
export const ARCHIVE_VERSION = 1;

/** Totals that a trigger keeps. They travel too, as those of a pruned run cannot be worked out again. */
export const TOTALS = ['verdict_counts', 'stress_counts', 'histogram_counts', 'failure_counts'];

/** The tables that have a `run_id`, in the order in which they are written. */
export const RUN_TABLES = ['run_kernels', 'run_sources', 'run_inputs', 'results', 'answers', 'faults', ...TOTALS];
