import { generateCase, withTolerance, type Parameters } from '../../corpus/families/index.js';
import { caseId, CaseError, quote, type Answer, type Case } from '../../corpus/format/index.js';
import { UsageError } from '../errors.js';
import { decodeAnswer } from './answer-codec.js';
import type { Source } from './create-run.js';
import type { Database } from './database.js';
import { restoreCases } from './parts.js';
import { loadSources } from './runs.js';

/** A case that the farm has met, and where it came from, if a result still says. */
export interface StoredCase {
  id: string;
  case: Case;
  family?: string;
  seed?: string;
  index?: number;
  parameters: Parameters;
}

interface Origin {
  family: string;
  seed: string | null;
  index: number | null;
  tolerance: number | null;
  parameters: Parameters;
}

/** The ids that begin with a prefix sort from it up to it followed by a letter past the hexadecimal ones. */
async function completeId(database: Database, prefix: string): Promise<string> {
  if (!/^[0-9a-f]{4,16}$/i.test(prefix)) throw new UsageError(`${quote(prefix)} is not a case id`);
  const [found] = await database.query<{ first: string | null; last: string | null }>(
    `SELECT least((SELECT min(id) FROM cases WHERE id BETWEEN $1 AND $2), (SELECT min(case_id) FROM results WHERE case_id BETWEEN $1 AND $2)) AS first,
       greatest((SELECT max(id) FROM cases WHERE id BETWEEN $1 AND $2), (SELECT max(case_id) FROM results WHERE case_id BETWEEN $1 AND $2)) AS last`,
    [prefix.toLowerCase(), `${prefix.toLowerCase()}g`],
  );
  if (found.first === null) throw new UsageError(`there is no case ${prefix} in ${database.description}`);
  if (found.first !== found.last) throw new UsageError(`${prefix} could be the case ${found.first} or ${found.last}`);
  return found.first;
}

function generateAgain(id: string, origin?: Origin): Case {
  try {
    if (origin && origin.seed !== null && origin.index !== null) {
      const generated = generateCase(origin.family, origin.seed, origin.index).case;
      const subject = origin.tolerance === null ? generated : withTolerance(generated, origin.tolerance);
      if (caseId(subject) === id) return subject;
    }
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
  }
  throw new UsageError(`the case ${id} never failed, so its text was not kept, and its family has changed since`);
}

/** Finds a case by its id or the start of it. Throws a `UsageError` when there is none, or several. */
export async function loadCase(database: Database, idOrPrefix: string): Promise<StoredCase> {
  const id = await completeId(database, idOrPrefix);
  const [origin] = await database.query<Origin>(
    `SELECT family, seed, case_index AS index, case_tolerance AS tolerance, parameters
     FROM results WHERE case_id = $1 ORDER BY seed IS NULL, run_id DESC LIMIT 1`,
    [id],
  );
  const kept = await (await database.prisma()).case.findUnique({ where: { id } });
  return {
    id,
    case: kept ? (await restoreCases(database, [kept.body]))[0] : generateAgain(id, origin),
    family: origin?.family,
    seed: origin?.seed ?? undefined,
    index: origin?.index ?? undefined,
    parameters: origin?.parameters ?? {},
  };
}

/** What a kernel returned for a case in a run. Only the answers of failures are kept. */
export async function loadAnswer(
  database: Database,
  runId: number,
  kernel: string,
  id: string,
): Promise<Answer | undefined> {
  const [row] = await database.query<{ data: Buffer }>(
    `SELECT data FROM results JOIN answers USING (run_id, ordinal, kernel)
     WHERE case_id = $3 AND run_id = $1 AND kernel = $2 ORDER BY ordinal LIMIT 1`,
    [runId, kernel, id],
  );
  return row && decodeAnswer(row.data);
}

/** A run's sources as they were submitted, so that the same cases can be swept again. */
export async function sourcesOfRun(database: Database, runId: number): Promise<Source[]> {
  const sources: Source[] = [];
  for (const { family, seed, tolerance, firstOrdinal, total } of await loadSources(database, runId)) {
    if (seed !== null) {
      sources.push({ family, seed, count: total, tolerance: tolerance ?? undefined });
      continue;
    }
    const rows = await database.query<{ body: string; parameters: Parameters }>(
      `SELECT body, parameters FROM run_inputs JOIN cases ON id = case_id
       WHERE run_id = $1 AND ordinal >= $2 AND ordinal < $3 ORDER BY ordinal`,
      [runId, firstOrdinal, firstOrdinal + total],
    );
    const cases = await restoreCases(
      database,
      rows.map(({ body }) => body),
    );
    sources.push({ family, cases: rows.map(({ parameters }, index) => ({ case: cases[index], parameters })) });
  }
  return sources;
}
