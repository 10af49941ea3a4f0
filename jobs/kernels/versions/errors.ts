/**
 * A kernel version could not be had. It is never a verdict: either the version was badly chosen (`input`: it does not
 * exist, or does not build), or this node could not fetch it (`farm`).
 */
export class VersionError extends Error {
  override name = 'VersionError';

  constructor(
    readonly kind: 'input' | 'farm',
    message: string,
  ) {
    super(message);
  }
}
