import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

/** Query parameters. Those that are empty are left out of an address. */
export type Query = Record<string, string | number | readonly string[] | null | undefined>;

export function address(path: string, query: Query = {}): string {
  const search = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    for (const each of [value ?? []].flat()) if (each !== '') search.append(key, String(each));
  }
  return search.size ? `${path}?${search}` : path;
}

export const currentQuery = (): Partial<Record<string, string>> =>
  Object.fromEntries(new URLSearchParams(location.search));

/** Each value of a parameter that may be repeated. */
export const queryList = (name: string): string[] => new URLSearchParams(location.search).getAll(name);

/** The address of this page with some of its filters changed. */
export function refined(changes: Query): string {
  const kept = Object.keys(currentQuery()).map((name) => [name, queryList(name)]);
  return address(location.pathname, { ...Object.fromEntries(kept), ...changes });
}

export const runAddress = (run: string | number, query?: Query): string =>
  address(`/runs/${encodeURIComponent(run)}`, query);

export const caseAddress = (id: string, query?: Query): string => address(`/cases/${encodeURIComponent(id)}`, query);

/** `notes` are for the next page to show, and are no part of its address. */
export function navigate(to: string, { notes }: { notes?: string[] } = {}): void {
  const from = location.pathname;
  history.pushState(notes ?? null, '', to);
  dispatchEvent(new PopStateEvent('popstate'));
  if (location.pathname === from) return;
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
}

export const arrivalNotes = (): string[] => (history.state as string[] | null) ?? [];

export const refine = (changes: Query): void => navigate(refined(changes));

/** Writes into the address what the page chose by itself, so that a copy of it goes on showing the same. */
export function useSettled(choices: Query | undefined): void {
  useLayoutEffect(() => {
    if (!choices || Object.keys(choices).every((name) => currentQuery()[name])) return;
    history.replaceState(null, '', refined(choices));
    dispatchEvent(new PopStateEvent('popstate'));
  });
}

function followLink(event: MouseEvent): void {
  const wantsNewWindow = event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  if (wantsNewWindow || !link || link.hasAttribute('download') || link.hasAttribute('target')) return;
  const to = link.getAttribute('href');
  if (!to?.startsWith('/')) return;
  event.preventDefault();
  navigate(to);
}

/** The current path. The caller renders again whenever the address changes, and links load no new document. */
export function usePath(): string {
  const [, setHref] = useState(location.href);
  useEffect(() => {
    const update = () => setHref(location.href);
    addEventListener('popstate', update);
    addEventListener('click', followLink);
    return () => {
      removeEventListener('popstate', update);
      removeEventListener('click', followLink);
    };
  }, []);
  return location.pathname;
}
