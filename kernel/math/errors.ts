/** The base of every error that the kernel throws on purpose. */
export class KernelError extends Error {
  override name = 'KernelError';
}

/** The caller's input is wrong. `parameter` names the argument, or the place within it, that is at fault. */
export class InputError extends KernelError {
  override name = 'InputError';

  constructor(
    readonly parameter: string,
    readonly problem: string,
  ) {
    super(`${parameter}: ${problem}`);
  }
}

/** The input is sound, but the kernel cannot vouch for an answer. `near` is where the trouble lies, when known. */
export class RefusalError extends KernelError {
  override name = 'RefusalError';

  constructor(
    reason: string,
    readonly near?: readonly [number, number, number],
  ) {
    super(near ? `${reason} near (${near.join(', ')})` : reason);
  }
}

export function requireFinite(parameter: string, ...values: readonly number[]): void {
  for (const value of values) {
    if (!Number.isFinite(value)) throw new InputError(parameter, `must be finite, but is ${value}`);
  }
}

export function requirePositive(parameter: string, value: number): void {
  requireFinite(parameter, value);
  if (value <= 0) throw new InputError(parameter, `must be positive, but is ${value}`);
}
