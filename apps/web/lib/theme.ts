import { useEffect, useState } from 'preact/hooks';

const KEY = 'brepfarm-theme';
const CHANGED = 'theme-changed';
const system = matchMedia('(prefers-color-scheme: dark)');

const isDark = () => (localStorage.getItem(KEY) ?? (system.matches ? 'dark' : 'light')) === 'dark';

function applyTheme(): void {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  dispatchEvent(new Event(CHANGED));
}

export function followTheme(): void {
  applyTheme();
  system.addEventListener('change', applyTheme);
}

/** Choosing what the system has goes back to following the system. */
export function toggleTheme(): void {
  if (isDark() !== system.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, isDark() ? 'light' : 'dark');
  applyTheme();
}

export function useDark(): boolean {
  const [dark, setDark] = useState(isDark);
  useEffect(() => {
    const update = () => setDark(isDark());
    addEventListener(CHANGED, update);
    return () => removeEventListener(CHANGED, update);
  }, []);
  return dark;
}
