import { useEffect, useState } from 'preact/hooks';
import type { ErrorBody } from '../../server/errors.js';
import { sentence } from './format.js';

export class RequestError extends Error {
  /** `problem` is the server's own account, less the name of the `field` that it puts in front. */
  constructor(
    readonly problem: string,
    readonly status: number,
    readonly field?: string,
  ) {
    super(sentence(problem));
  }

  /** Whether the same request may do better later: 0 stands for no answer at all. */
  get mayPass(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** Sent to the window when the server asks for its token. */
export const TOKEN_NEEDED = 'token-needed';
/** Sent to the window when something that pages show was changed from here. */
const CHANGED = 'farm-changed';

function unanswered(): never {
  throw new RequestError('The server does not answer. Is “brepfarm serve” still running?', 0);
}

async function respond(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(path, init).catch(unanswered);
  const { ok, status } = response;
  if (ok) return response;
  if (status === 401) dispatchEvent(new Event(TOKEN_NEEDED));
  // A proxy's error has a body of its own.
  const body = (await response.json().catch(() => undefined)) as Partial<ErrorBody> | undefined;
  const { message = `The server answered ${status}.`, field } = body?.error ?? {};
  const problem = field ? message.replace(`${field}: `, '') : message;
  const isOfAddress = status === 400 && !init.method && /^(must|Invalid|Too|Unrecognized)/.test(problem);
  throw new RequestError(isOfAddress ? `The “${field}” in this address is not valid.` : problem, status, field);
}

export const request = async <T>(path: string, init: RequestInit): Promise<T> =>
  (await respond(path, init)).json().catch(unanswered) as Promise<T>;

export const post = <T>(path: string, body: object = {}): Promise<T> =>
  request<T>(path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

/** Posts something that changes what pages show, and has them read it again. */
export async function change(path: string, body?: object): Promise<void> {
  await post(path, body);
  dispatchEvent(new Event(CHANGED));
}

/** How many changes have been made from here since the caller appeared. */
export function useChanges(): number {
  const [changes, setChanges] = useState(0);
  useEffect(() => {
    const update = () => setChanges((count) => count + 1);
    addEventListener(CHANGED, update);
    return () => removeEventListener(CHANGED, update);
  }, []);
  return changes;
}

/** Saves the answer under the name that the server gives it. A plain link would save a refusal too. */
export async function download(path: string): Promise<void> {
  const response = await respond(path);
  const link = document.createElement('a');
  link.download = /filename="(.*)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '';
  link.href = URL.createObjectURL(await response.blob().catch(unanswered));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export interface Resource<T> {
  /** The last answer. It stays while the next one loads, so that a changed filter does not blank the page. */
  data: T | undefined;
  error: Error | undefined;
  /** Whether `data` belongs to an earlier address. */
  stale: boolean;
}

const RETRY_MS = 3000;

/**
 * Reads `path`, if there is one. It is read again after as many milliseconds as `refreshAfter` returns, and whenever
 * `revision` changes.
 */
export function useApi<T>(
  path: string | undefined,
  refreshAfter?: (data: T) => number | undefined,
  revision?: unknown,
): Resource<T> {
  const [state, setState] = useState<{ path?: string; data?: T; error?: Error }>({});
  const [round, setRound] = useState(0);
  const reload = () => setRound((count) => count + 1);

  useEffect(() => {
    if (path === undefined) return;
    const abort = new AbortController();
    let timer: number | undefined;
    const again = (ms: number | undefined) => {
      if (ms !== undefined) timer = window.setTimeout(() => (document.hidden ? again(ms) : reload()), ms);
    };
    request<T>(path, { signal: abort.signal }).then(
      (data) => {
        if (abort.signal.aborted) return;
        setState({ path, data });
        again(refreshAfter?.(data));
      },
      (error: RequestError) => {
        if (abort.signal.aborted) return;
        setState((last) => ({ path, error, data: last.path === path ? last.data : undefined }));
        if (error.mayPass) again(RETRY_MS);
      },
    );
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [path, round, revision]);

  return { data: state.data, error: state.error, stale: state.path !== path };
}

export interface Action<T> {
  run: (work: () => Promise<T>) => void;
  busy: boolean;
  result: T | undefined;
  error: Error | undefined;
}

/** The state of something that a button sets going. */
export function useAction<T = unknown>(): Action<T> {
  const [state, setState] = useState<{ busy: boolean; result?: T; error?: Error }>({ busy: false });
  const run = (work: () => Promise<T>) => {
    setState({ busy: true });
    work().then(
      (result) => setState({ busy: false, result }),
      (error: Error) => setState({ busy: false, error }),
    );
  };
  return { run, busy: state.busy, result: state.result, error: state.error };
}
