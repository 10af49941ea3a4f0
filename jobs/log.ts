import { redact } from './errors.js';

const REPEAT_MS = 60_000;

/** Text that is safe on a terminal and stays on its line: control characters are written as escapes. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A log for a process that retries: it hides passwords, and says the same thing only once a minute. */
export function quietLog(write: (line: string) => void): (message: string) => void {
  const said = new Map<string, number>();
  return (message) => {
    const now = Date.now();
    for (const [old, at] of said) if (now - at > REPEAT_MS) said.delete(old);
    if (said.has(message)) return;
    said.set(message, now);
    write(printable(redact(message)));
  };
}
