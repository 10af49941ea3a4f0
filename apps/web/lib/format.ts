const NONE = '–';

export const count = (value: number): string => value.toLocaleString('en-US');

export const plural = (value: number, noun: string, nouns = `${noun}s`): string =>
  `${count(value)} ${value === 1 ? noun : nouns}`;

/** A message as a sentence. One that begins with the name of a file or a kernel keeps that name as it is. */
export const sentence = (text: string): string =>
  text
    .replace(/^(?:an?|its?|no|run|the|there|this) /, (start) => start[0].toUpperCase() + start.slice(1))
    .replace(/[^.?]$/, '$&.');

export const listed = (words: readonly string[]): string => new Intl.ListFormat('en-GB').format(words);

/** A commit is named by the start of its hash. */
export const shortVersion = (version: string): string =>
  /^[0-9a-f]{40}$/.test(version) ? version.slice(0, 12) : version;

/** A length, angle or other real number, to a few significant digits. */
export function quantity(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined) return NONE;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return String(rounded);
  return rounded.toExponential().replace('e+', 'e');
}

/** A share as a percentage that reads 0% or 100% only when it is exactly that. */
export function percent(share: number | null): string {
  if (share === null) return NONE;
  if (share > 0 && share < 1e-4) return '<0.01%';
  if (share > 0.999 && share < 1) return '>99.9%';
  return `${Number((share * 100).toFixed(share < 0.01 ? 2 : 1))}%`;
}

/** The cases that a run has done, and those that it planned if there are more. */
export const casesRun = ({ done, cases }: { done: number; cases: number }): string =>
  `${done < cases ? `${count(done)} of ` : ''}${plural(cases, 'case')}`;

export function duration(ms: number | null | undefined): string {
  if (ms === null || ms === undefined) return NONE;
  if (ms < 999.5) return `${Number(ms.toPrecision(ms < 10 ? 2 : 3))} ms`;
  if (ms < 60_000) return `${Number((ms / 1000).toPrecision(2))} s`;
  const minutes = Math.round(ms / 60_000);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const dateAndTime = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const moment = (time: string): string => dateAndTime.format(new Date(time));

export function ago(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${minutes} min ago`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ago` : `${Math.floor(minutes / 1440)} days ago`;
}

/** A sentence of the judge's with its long figures rounded, for a list. */
export const brief = (reason: string | null): string =>
  (reason ?? '').replace(/\d+\.\d{7,}(e[-+]?\d+)?/g, (figure) => quantity(Number(figure), 6));

/** The numbers first. */
export const parameterList = (parameters: Record<string, unknown>): string =>
  Object.entries(parameters)
    .sort(([, a], [, b]) => Number(typeof b === 'number') - Number(typeof a === 'number'))
    .map(([name, value]) => `${name} ${typeof value === 'number' ? quantity(value) : String(value)}`)
    .join(' · ');
