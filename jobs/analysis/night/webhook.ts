import { errorCode } from '../../errors.js';
import { pause } from '../../time.js';
import type { CaseChange } from '../compare/comparison.js';
import { headline, type NightReport } from './report.js';

const TRIES = 3;
const TIMEOUT_MS = 10_000;
const MOST_LISTED = 50;

/** `text` is what Slack, Mattermost and Google Chat show; the rest is for programs. */
function summaryOf(report: NightReport): object {
  const { schedule, night, dueAt, outcome, error, findings } = report;
  const ids = (changes: CaseChange[] = []) => changes.slice(0, MOST_LISTED).map((change) => change.case);
  const news = findings?.groups.filter((group) => group.news > 0).slice(0, MOST_LISTED);
  return {
    text: `brepfarm ${headline(report).join(' ')}`,
    ...{ schedule, night, dueAt, outcome, error, run: findings?.run },
    regressions: ids(findings?.comparison?.regressions),
    stillOpen: findings?.stillOpen?.slice(0, MOST_LISTED).map((open) => open.case),
    fixes: ids(findings?.comparison?.fixes),
    flaky: ids(findings?.comparison?.flaky),
    news: news?.map(({ kernel, signature, news: count, smallestNews }) => ({
      kernel,
      signature,
      count,
      case: smallestNews,
    })),
    minimized: findings?.minimized,
    unexpectedPasses: findings?.unexpectedPasses.slice(0, MOST_LISTED),
  };
}

/** `fetch` refuses an address with a user in it. */
function requestFor(address: string): { url: URL; headers: Record<string, string> } {
  const url = new URL(address);
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (url.username || url.password) {
    headers.authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = url.password = '';
  }
  return { url, headers };
}

/** Posts a night's summary, and says how that went, in words that never repeat the address: its path is a secret. */
export async function postSummary(address: string, report: NightReport, retryMs: number): Promise<string> {
  const body = JSON.stringify(summaryOf(report));
  let status = '';
  for (let attempt = 0; attempt < TRIES; attempt++) {
    await pause(attempt * retryMs);
    try {
      const { url, headers } = requestFor(address);
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      // A redirect would send the summary to a host that nobody named.
      const response = await fetch(url, { method: 'POST', headers, body, redirect: 'manual', signal });
      await response.body?.cancel();
      if (response.ok) return 'delivered';
      status = `failed: HTTP ${response.status}`;
      if (response.status < 500 && response.status !== 429) break;
    } catch (error) {
      status = `failed: ${errorCode(error instanceof Error ? error.cause : undefined) ?? 'no answer'}`;
    }
  }
  return status;
}
