import { describe, expect, onTestFinished, test } from 'vitest';
import { caseId } from '../../corpus/format/index.js';
import { failureGroups } from '../../jobs/analysis/failures.js';
import { resolveKernels } from '../../jobs/kernels/resolve.js';
import { sweep } from '../../jobs/queue/sweep.js';
import { WorkerNode } from '../../jobs/queue/worker/index.js';
import { addRun } from '../../jobs/store/reports/testing/history.js';
import { buildSanitized, cubesCase } from '../../jobs/testing/boxes.js';
import { brepfarm } from '../../jobs/testing/processes.js';
import { haveTools } from '../../jobs/testing/servers.js';
import { BROWSER } from './testing/browser.js';
import { Site } from './testing/site.js';

describe.runIf(haveTools('crashes and commits on the pages', BROWSER, 'g++'))('a maintainer', () => {
  const site = new Site();

  test('sees two bugs of a sanitizer build as two groups, each with its stack, and a warning that it survived', async () => {
    const { farm } = site;
    const worker = new WorkerNode(farm, { slots: 1, allow: ['exec:*'], log: () => undefined });
    onTestFinished(() => worker.stop());
    const overflowing = [cubesCase('four', [0, 1, 2, 3]), cubesCase('five', [0, 1, 2, 3, 0.5])];
    const empty = [cubesCase('apart', [0, 9]), cubesCase('touching', [0, 4])];
    const large = cubesCase('large', [0, 1], 5000);
    const cases = [...overflowing, ...empty, large].map((each) => ({ case: each, parameters: { contact: each.name } }));
    const kernels = await resolveKernels([buildSanitized(farm.settings.home)]);
    const run = await sweep(farm, { sources: [{ family: 'cubes', cases }], kernels }, { workers: 0 });

    const groups = await failureGroups(farm.database, { run: run.id });
    expect(groups.map(({ signature, failures }) => [signature, failures]).sort()).toEqual([
      ['heap-buffer-overflow/boxes::readBoxes/boxes::answer/main', 2],
      ['heap-use-after-free/boxes::writeEmpty/boxes::answer/main', 2],
    ]);
    for (const { signature, exampleCaseId } of groups) {
      const [kind, ...frames] = signature.split('/');
      await site.visit(`/cases/${exampleCaseId}`);
      await site.reads(new RegExp(`${kind}.*${frames.join(' ← ')}.*#0 0x\\w+ in ${frames[0]}`), site.region('Crash'));
    }
    await site.visit(`/cases/${caseId(large)}`);
    await site.reads(/runtime error: signed integer overflow.*boxes::writeBox/, site.region('Warning'));

    const { stdout } = await brepfarm(['results', String(run.id), '--json'], { settings: farm.settings });
    const lines = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect([lines[0], lines[4], run.kernels[0]]).toMatchObject([
      { verdict: 'crash', kernelVersion: 'boxes 1.0', log: expect.stringContaining('AddressSanitizer') },
      { verdict: 'pass', log: expect.stringContaining('runtime error') },
      { version: 'boxes 1.0' },
    ]);
  });

  test('sees failures and time by commit, in the order of the commits and not of the runs', async () => {
    const commits = [
      ['b', 'Cut <b>faster</b>', '2026-02-01', 'wrong', 2],
      ['a', 'Begin', '2026-01-01', 'pass', 40],
    ] as const;
    for (const [digit, subject, date, verdict, ms] of commits) {
      const rows = [verdict, 'pass'].map((each, at) => ({
        caseId: `c${at}`,
        kernel: `mine@${digit}`,
        verdict: each,
        ms,
      }));
      const values = [await addRun(site.database, rows), digit.repeat(40), subject, date];
      await site.database.query(
        'UPDATE run_kernels SET (version, subject, committed_at) = ($2, $3, $4) WHERE run_id = $1',
        values,
      );
    }
    await site.visit('/commits');
    await site.reads(
      /b{12} Cut <b>faster<\/b> .* 2 1 50% 2 ms .* a{12} Begin .* 2 0 0% 40 ms/,
      site.region('By commit'),
    );
    for (const name of ['Failures', 'Time']) await site.reads(/a{12} b{12}/, site.region(name));
    expect(site.page.url()).toContain('kernel=mine');
  });
});
