/** Control characters, line separators and direction overrides: all can make text look like something else. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

const namedEscapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Text on one line, with what cannot be shown spelled out. Safe on a terminal and in a `//` comment. */
export function oneLine(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => namedEscapes[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** For XML text and attributes alike. */
export function escapeXml(text: string): string {
  return oneLine(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * A code span, fit for a table cell. Backslashes would not do: on GitHub only a code span also keeps `@name`, `#12` and
 * bare addresses from becoming links.
 */
export function markdownCode(text: string): string {
  // Renderers disagree on a backslash before an escaped bar, so that pair gets a space between.
  const content = oneLine(text).replaceAll('\\|', '\\ |').replaceAll('|', '\\|');
  if (content.trim() === '') return '';
  const longestRun = (content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longestRun + 1);
  return longestRun > 0 ? `${fence} ${content} ${fence}` : `${fence}${content}${fence}`;
}

export type Cell = string | number | boolean | null | undefined;

/** Quoted as in RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly Cell[]): string => `${cells.map(csvCell).join(',')}\r\n`;
