import type { Answer } from '../../../corpus/format/index.js';

/** In characters. */
export const LOG_LIMIT = 16_000;
const LESSER_PART = 4000;
const HELD_LIMIT = 1 << 20;

const SANITIZER = /(?:ERROR|WARNING): \w+Sanitizer: |:\d+:\d+: runtime error: /;
/** Reports that begin with the top of their stack, and may run on for long. */
const REPORT = new RegExp(`${SANITIZER.source}|received signal SIG|panicked at |Fatal Python error`, 'g');

/** The start of the last report and the end of the log; with no report, the log's two ends. */
export function capLog(text: string): string {
  if (text.length <= LOG_LIMIT) return text;
  const report = [...text.matchAll(REPORT)].at(-1)?.index;
  const start = report === undefined ? 0 : Math.max(text.lastIndexOf('\n', report) + 1, report - 500);
  const gap = '\n[…]\n';
  const room = LOG_LIMIT - 2 * gap.length;
  if (text.length - start <= room) return `${gap.trimStart()}${text.slice(-room)}`;
  const head = report === undefined ? LESSER_PART : room - LESSER_PART;
  return `${start > 0 ? gap.trimStart() : ''}${text.slice(start, start + head)}${gap}${text.slice(head - room)}`;
}

/** What a process has written to its standard error since this was last taken. */
export class Log {
  private text = '';

  add(piece: string): void {
    this.text += piece;
    if (this.text.length > HELD_LIMIT) this.text = capLog(this.text);
  }

  take(): string | undefined {
    const { text } = this;
    this.text = '';
    // eslint-disable-next-line no-control-regex -- the colours of a terminal
    return text.trim() === '' ? undefined : capLog(text.replace(/\x1b\[[\d;]*m/g, ''));
  }
}

/** The first line in which a sanitizer complains. */
export const sanitizerWarning = (log = ''): string | undefined => log.split('\n').find((line) => SANITIZER.test(line));

/** A log is kept with a failure, and with any other result if a sanitizer spoke. */
export const keptLog = ({ log }: Answer, failed: boolean): string | undefined =>
  failed || sanitizerWarning(log) ? log : undefined;
