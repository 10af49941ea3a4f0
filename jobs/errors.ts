/** The user asked for something that makes no sense. The command exits 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** The farm itself failed, which is never a verdict on a kernel. The command exits 3. */
export class FarmError extends Error {
  override name = 'FarmError';
}

/** A kernel does not work at all, so that trying again is of no use. */
export class UnusableKernelError extends FarmError {}

/** Hides the password of every URL and connection string in `text`. */
export function redact(text: string): string {
  return text.replace(/(password=)[^\s&]*/gi, '$1***').replace(/(:\/\/[^\s:/]*:)\S*@/g, '$1***@');
}

/** As `redact`, for a text that is one URL. Its end is known, so the password may hold spaces. */
export function redactUrl(url: string): string {
  return redact(url.replace(/\s/g, '%20'));
}

/** What went wrong, fit for a log. */
export function describeError(error: unknown): string {
  // A refused connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  return redact(error instanceof Error ? error.message : String(error));
}

/** The `code` of a system or Postgres error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
