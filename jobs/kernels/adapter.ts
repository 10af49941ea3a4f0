import type { Answer, Case, Stage } from '../../corpus/format/index.js';

export interface EvaluateOptions {
  /** Whether the caller wants the result's mesh. An adapter may return it regardless. */
  mesh: boolean;
  /**
   * Asks for the result as it is after this stage, to find which is to blame for a failure. Only a kernel that lists
   * `laterStages` is asked. One that meshes apart then answers with `step`, or failing that with its figures alone.
   */
  upTo?: Stage;
}

/**
 * Answers one case, which has no `file` shapes and no `expect`. `ms` holds the kernel's time alone, without that of
 * translating the case or the result. Whatever it throws is a `crash`.
 */
export type Evaluate = (subject: Case, options: EvaluateOptions) => Answer | Promise<Answer>;

export interface AdapterContext {
  /** The kernel's name in the list, without a version: one adapter may serve several. */
  name: string;
  /** The folder of the peer's package, in the release that was asked for. Empty when the entry names no package. */
  packageFolder: string;
}

/** A module that puts a kernel on the farm. It is only ever loaded in a sandbox's child process. */
export interface Adapter {
  load(context: AdapterContext): Evaluate | Promise<Evaluate>;
}

/** Thrown by an adapter, from any depth, to answer with a status other than `ok`. */
export class Declined extends Error {
  override name = 'Declined';

  constructor(
    readonly status: 'refused' | 'unsupported',
    reason: string,
    readonly details: Pick<Answer, 'unreadable'> = {},
  ) {
    super(reason);
  }
}

/** For a STEP part that a kernel's own reader does not take. */
export const unreadablePart = (why: string): Declined =>
  new Declined('refused', `cannot read the STEP part: ${why}`, { unreadable: true });

/** Adds up the time spent inside a kernel. */
export class Stopwatch {
  ms = 0;

  time<T>(work: () => T): T {
    const start = performance.now();
    try {
      return work();
    } finally {
      this.ms += performance.now() - start;
    }
  }
}
