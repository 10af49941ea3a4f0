/** `1 case`, `1,200 cases`. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;

/** A measured figure to a few significant digits, with an exponent when it is very small or large. */
export function figure(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined) return '-';
  const short = Number(value.toPrecision(digits));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e9) ? short.toExponential() : String(short);
}

export const shortened = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
