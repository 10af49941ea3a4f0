import { quote } from '../../corpus/format/index.js';
import { UsageError } from '../errors.js';
import {
  acceptanceOfGroups,
  deleteAcceptances,
  failuresNamed,
  listAcceptances,
  saveAcceptances,
} from '../store/accepted.js';
import type { GroupAcceptance } from '../store/accepted.js';
import type { Database } from '../store/database.js';
import { reportGroups, type GroupReport } from '../store/reports/failures.js';

export type FailureGroup = GroupReport & GroupAcceptance;

export interface GroupFilter {
  run: number;
  kernel?: string;
  family?: string;
}

/** An outside program can invent checks, and so groups, without end. */
const MOST_GROUPS = 5000;

/** A run's failures by kernel and signature: those with news first, and then the largest. */
export async function failureGroups(database: Database, filter: GroupFilter): Promise<FailureGroup[]> {
  const { items } = await reportGroups(database, { ...filter, offset: 0, limit: MOST_GROUPS });
  const key = ({ kernel, signature }: GroupAcceptance | GroupReport) => JSON.stringify([kernel, signature]);
  const acceptance = new Map(
    (await acceptanceOfGroups(database, filter.run, filter.family)).map((each) => [key(each), each]),
  );
  return items
    .map((group) => ({
      news: 0,
      regressions: 0,
      smallestNews: null,
      reasons: [],
      ...group,
      ...acceptance.get(key(group)),
    }))
    .sort((a, b) => Number(b.news > 0) - Number(a.news > 0));
}

/** The signature, or whole case id, that `text` names among the failures of `kernel` in any of its versions. */
async function findTarget(database: Database, kernel: string, text: string): Promise<string> {
  const failures = await failuresNamed(database, text);
  const own = failures.filter((failure) => failure.kernel === kernel || failure.kernel.startsWith(`${kernel}@`));
  const targets = [...new Set(own.map(({ target }) => target))];
  if (targets.length === 1) return targets[0];
  if (targets.length > 1) throw new UsageError(`${quote(text)} could be the case ${targets[0]} or ${targets[1]}`);
  if (failures.length === 0)
    throw new UsageError(`${quote(text)} is neither a failing case's id nor a group's signature`);
  const others = [...new Set(failures.map((failure) => failure.kernel))].join(', ');
  throw new UsageError(`${quote(text)} is no failure of ${kernel}, but of ${others}: name the kernel with --kernel`);
}

/** Accepts cases and whole groups as known failures of a kernel, all or none. Returns what was accepted. */
export async function acceptFailures(database: Database, kernel: string, texts: readonly string[], reason: string) {
  if (reason.trim() === '') throw new UsageError('a failure is accepted with a reason: give --reason');
  const targets: string[] = [];
  for (const text of texts) targets.push(await findTarget(database, kernel, text));
  await saveAcceptances(database, kernel, targets, reason);
  return targets;
}

export async function withdrawAcceptances(database: Database, kernel: string, texts: readonly string[]) {
  const accepted = (await listAcceptances(database))
    .filter((each) => each.kernel === kernel)
    .map(({ target }) => target);
  const targets = texts.map((text) => {
    const matches = accepted.includes(text)
      ? [text]
      : accepted.filter((target) => /^\w{4,}$/.test(text) && target.startsWith(text));
    if (matches.length !== 1) throw new UsageError(`${quote(text)} does not name one accepted failure of ${kernel}`);
    return matches[0];
  });
  await deleteAcceptances(database, kernel, targets);
  return targets;
}
