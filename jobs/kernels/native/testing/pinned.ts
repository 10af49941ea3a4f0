import { fileURLToPath } from 'node:url';
import { readCaseFile, type Case } from '../../../../corpus/format/index.js';

/** A generated case that native once failed. It is kept whole, as a seed and an index change with their family. */
export function pinnedCase(name: string): Case {
  const cases = readCaseFile(fileURLToPath(new URL('pinned.jsonl', import.meta.url)));
  const found = cases.find((subject) => subject.name === name);
  if (!found) throw new Error(`no case is pinned as ${name}`);
  return found;
}
