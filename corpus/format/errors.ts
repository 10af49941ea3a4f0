/** Keys and indices that lead from a case to a value within it. */
export type Path = readonly (string | number)[];

export interface Place {
  file?: string;
  line?: number;
}

/** A case, or the file that holds it, is wrong. The message names the file, line, path and cause, as far as known. */
export class CaseError extends Error {
  override name = 'CaseError';
  readonly file?: string;
  readonly line?: number;

  constructor(
    readonly problem: string,
    readonly path: Path = [],
    { file, line }: Place = {},
  ) {
    const where = file === undefined ? line && `line ${line}` : line ? `${file}:${line}` : file;
    super([where, formatPath(path), problem].filter(Boolean).join(': '));
    this.file = file;
    this.line = line;
  }
}

/** Runs a check of one part of a case, and puts that part's path in front of any error's. */
export function within<T>(path: Path | (() => Path), check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    throw new CaseError(error.problem, [...(typeof path === 'function' ? path() : path), ...error.path]);
  }
}

/** As in JavaScript: `model.of[1].radius`. The middle of a very long path is left out. */
export function formatPath(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === 'number') return `[${step}]`;
    return /^[A-Za-z_]\w{0,40}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
  });
  if (steps.length > 24) steps.splice(7, steps.length - 17, `(${steps.length - 17} more steps)`);
  return steps.join('').replace(/^\./, '');
}

/** A user's text, cut short and safe to print on a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The candidate that takes the fewest edits to reach from `word`, whatever the letter case. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.slice(0, 60).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const other = candidate.slice(0, 60).toLowerCase();
    const related = other.startsWith(wanted) || wanted.startsWith(other);
    const distance = editDistance(wanted, other) / (related ? 4 : 1);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** For example: unknown key "raduis"; the nearest known key is "radius". */
export function unknownName(noun: string, word: string, known: Iterable<string>): string {
  const guess = nearest(word, known);
  return `unknown ${noun} ${quote(word)}${guess === undefined ? '' : `; the nearest known ${noun} is ${quote(guess)}`}`;
}

/** Insertions, deletions, changes and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
