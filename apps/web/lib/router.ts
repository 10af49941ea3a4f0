import { useEffect, useState } from 'preact/hooks';

/** Query parameters. Those that are empty are left out of an address. */
export type Query = Record<string, string | number | null | undefined>;

export function address(path: string, query: Query = {}): string {
  const search = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    if (value !== undefined && value !== null && value !== '') search.set(key, String(value));
  }
  return search.size ? `${path}?${search}` : path;
}

export const currentQuery = (): Partial<Record<string, string>> =>
  Object.fromEntries(new URLSearchParams(location.search));

/** The address of this page with some of its filters changed. */
export const refined = (changes: Query): string => address(location.pathname, { ...currentQuery(), ...changes });

export const runAddress = (run: string | number, query?: Query): string =>
  address(`/runs/${encodeURIComponent(run)}`, query);

export const caseAddress = (id: string, query?: Query): string => address(`/cases/${encodeURIComponent(id)}`, query);

export function navigate(to: string): void {
  const from = location.pathname;
  history.pushState(null, '', to);
  dispatchEvent(new PopStateEvent('popstate'));
  if (location.pathname === from) return;
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
}

export const refine = (changes: Query): void => navigate(refined(changes));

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
