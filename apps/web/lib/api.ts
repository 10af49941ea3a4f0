import { useCallback, useEffect, useState } from 'preact/hooks';
import type { ErrorBody } from '../../server/errors.js';

export class RequestError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Sent to the window when the server asks for its token. */
export const TOKEN_NEEDED = 'token-needed';

async function request<T>(path: string, init: RequestInit): Promise<T> {
  const response = await fetch(path, init).catch(() => {
    throw new RequestError('The server does not answer. Is “brepfarm serve” still running?', 0);
  });
  if (response.ok) return (await response.json()) as T;
  if (response.status === 401) dispatchEvent(new Event(TOKEN_NEEDED));
  const body = (await response.json().catch(() => undefined)) as ErrorBody | undefined;
  throw new RequestError(body?.error.message ?? `The server answered ${response.status}.`, response.status);
}

export const post = <T>(path: string, body: object = {}): Promise<T> =>
  request<T>(path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

export interface Resource<T> {
  /** The last answer. It stays while the next one loads, so that a changed filter does not blank the page. */
  data: T | undefined;
  error: Error | undefined;
  /** Whether `data` belongs to an earlier address. */
  stale: boolean;
  reload: () => void;
}

const RETRY_MS = 5000;

/** Reads `path`, if there is one, and reads it again after as many milliseconds as `refreshAfter` returns. */
export function useApi<T>(path: string | undefined, refreshAfter?: (data: T) => number | undefined): Resource<T> {
  const [state, setState] = useState<{ path?: string; data?: T; error?: Error }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((count) => count + 1), []);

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
        if (error.status === 0 || error.status === 429 || error.status === 503) again(RETRY_MS);
      },
    );
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [path, round]);

  return { data: state.data, error: state.error, stale: state.path !== path, reload };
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
