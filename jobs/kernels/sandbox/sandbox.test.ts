import { afterEach, describe, expect, test, vi } from 'vitest';
import type { Answer } from '../../../corpus/format/index.js';
import { builtPath } from '../../paths.js';
import { boxCase, puppetName } from '../../testing/kernels.js';
import { isAlive, Program } from '../../testing/processes.js';
import { until } from '../../testing/wait.js';
import { pause } from '../../time.js';
import { resolveKernel, type Kernel } from '../resolve.js';
import { CaseRunner } from '../runner.js';
import { requireFit } from '../versions/index.js';
import { parseCommandLine } from './command-answer.js';
import { frame, FrameReader } from './frames.js';
import { kernelEnvironment } from './process.js';

const onLinux = process.platform === 'linux';
const outside = await resolveKernel(puppetName());
const adapterNamed = (name: string): Kernel => ({
  name,
  spec: name,
  version: '1',
  launch: { adapter: builtPath('jobs/testing/puppet-adapter.js'), context: { name, packageFolder: '' } },
});
const adapter = adapterNamed('puppet');

let runner = new CaseRunner();
afterEach(() => runner.close());

function runAll(kernel: Kernel, names: string[], limits = {}): Promise<Answer[]> {
  runner = new CaseRunner(limits);
  return Promise.all(names.map((name) => runner.evaluate(boxCase(name), kernel)));
}

const statuses = (answers: Answer[]) => answers.map(({ status }) => status);
const told = (answer: Answer) => JSON.parse(answer.reason!);

describe('an outside kernel', () => {
  test.each([
    ['exit', 'crash', 'exited with status 7: error: my own last words'],
    ['suicide', 'crash', 'SIGKILL'],
    ['hang', 'timeout', 'no answer in 3 s'],
    ['nonsense', 'crash', 'not a JSON object: "Segmentation fault?"'],
    ['twice', 'crash', 'more than one line'],
    ['refuse', 'refused', 'will not do'],
  ])('that is told to %s costs only that case', async (trick, status, reason) => {
    const answers = await runAll(outside, ['before', trick, 'after'], { timeoutSeconds: 3 });
    expect(statuses(answers)).toEqual(['ok', status, 'ok']);
    expect(answers[1].reason).toContain(reason);
  });

  test('lives from case to case, and sees neither the known answers nor the keys to the farm', async () => {
    process.env.DATABASE_URL = 'postgres://me:secret@localhost/farm';
    runner = new CaseRunner();
    const asked = [1, 2].map(() => runner.evaluate({ ...boxCase('tell'), expect: { volume: 1 } }, outside));
    delete process.env.DATABASE_URL;
    const [first, second] = (await Promise.all(asked)).map(told);
    expect(first).toEqual({ question: boxCase('tell'), pid: second.pid });
  });

  test('that does not exist says so', async () => {
    const answers = runAll(await resolveKernel('exec:./no-such-kernel-program'), ['a']);
    await expect(answers).rejects.toThrow(/cannot start.*127.*not found/);
  });

  test('may end its lines with CRLF, and put a byte-order mark or blank lines before them', async () => {
    const kernel = await resolveKernel(
      String.raw`exec:while read -r _; do printf '\357\273\277\r\n{"status":"ok"}\r\n'; done`,
    );
    expect(statuses(await runAll(kernel, ['a', 'b']))).toEqual(['ok', 'ok']);
  });

  test('that writes a line without an end is cut off', async () => {
    const answers = await runAll(await resolveKernel('exec:cat /dev/zero'), ['a'], { timeoutSeconds: 170 });
    expect(answers).toEqual([{ status: 'crash', reason: 'wrote a line of over 256 MiB', mute: true }]);
  });

  test.runIf(onLinux)('is held to the memory cap', async () => {
    const answers = await runAll(outside, ['hoard', 'after'], { memoryMb: 200 });
    expect(answers).toMatchObject([{ status: 'crash', reason: 'used more than 200 MB of memory' }, { status: 'ok' }]);
  });

  test('takes the processes that it started with it', async () => {
    const [{ reason }] = await runAll(outside, ['breed']);
    expect(isAlive(Number(reason))).toBe(true);
    runner.close();
    await until('its child has gone', () => !isAlive(Number(reason)));
  });

  test.runIf(onLinux)('takes with it those that left its session, when its time is up', async () => {
    const [{ status, log }] = await runAll(outside, ['elope'], { timeoutSeconds: 3 });
    const pids = log!.trim().split(' ').map(Number);
    expect([status, pids.length]).toEqual(['timeout', 2]);
    await until('both have gone', () => !pids.some(isAlive));
  });

  test("has its standard error kept with the case that it was written for, and a crash's stack read", async () => {
    const answers = await runAll(outside, ['chatter 1', 'quiet', 'chatter 2']);
    expect(answers.map(({ log }) => log)).toEqual(['about chatter 1\n', undefined, 'about chatter 2\n']);
    const [{ ruling }] = await runner.examine(boxCase('throw'), [outside]);
    expect(ruling).toMatchObject({ verdict: 'crash', check: 'RangeError', stack: ['misstep', 'puppet.js'] });
  });

  test('has its signal and its version kept, even by a crash', async () => {
    const command = `read -r line; case $line in *fatal*) kill -SEGV $$;; esac; echo '{"status":"ok","version":"2.1"}'`;
    const answers = await runAll(await resolveKernel(`exec:${command}`), ['fatal']);
    expect(answers).toMatchObject([{ status: 'crash', signal: 'SIGSEGV', version: '2.1' }]);
  });

  test('does not outlive a command that is killed while it hangs', async () => {
    const input = ['tell', onLinux ? 'elope' : 'hang'].map((name) => JSON.stringify(boxCase(name))).join('\n');
    const command = new Program(['eval', '-', '--kernel', puppetName()], { input });
    await until('the kernel has answered', () => command.stdout.includes('pid'));
    await until('it has started its own', () => !onLinux || command.family(/^sleep/).length > 0);
    expect(command.family().length).toBeGreaterThan(1);
    await command.end('SIGKILL');
    await until('all have gone', () => command.family().length === 0);
  });
});

describe('an adapter', () => {
  test('that spins, exits, traps or throws costs only its own case, though the others were already sent', async () => {
    const names = ['a', 'spin', 'b', 'exit', 'c', 'trap', 'throw', 'decline', 'd'];
    const answers = await runAll(adapter, names, { timeoutSeconds: 1.5 });
    expect(statuses(answers)).toEqual(['ok', 'timeout', 'ok', 'crash', 'ok', 'crash', 'crash', 'unsupported', 'ok']);
    expect(answers.filter(({ status }) => status === 'ok').map(({ reason }) => reason)).toEqual(['a', 'b', 'c', 'd']);
    expect(answers[6].reason).toBe('threw RangeError: too deep');
  });

  test('is held to the memory cap', async () => {
    const answers = await runAll(adapter, ['hoard', 'after'], { memoryMb: 150 });
    expect(answers).toMatchObject([{ status: 'crash', reason: expect.stringContaining('memory') }, { status: 'ok' }]);
  });

  test('is not blamed on one case for what an earlier one did to its process', async () => {
    expect(statuses(await runAll(adapter, ['poison', 'victim']))).toEqual(['ok', 'ok']);
  });

  test('that cannot load is a failure of the farm, and no verdict', async () => {
    await expect(runAll(adapterNamed('unloadable'), ['a'])).rejects.toMatchObject({
      name: 'FarmError',
      message: expect.stringContaining('no such library'),
    });
  });

  test('that cannot load, or crashes on an easy case, does not fit its release; one that declines does', async () => {
    const unfit = (why: string) => ({ kind: 'input', message: expect.stringMatching(`does not fit.*${why}`) });
    const fit = (kernel: Kernel, trick: string) => requireFit(kernel, [boxCase('a'), boxCase(trick)]);
    await expect(fit(adapterNamed('unloadable'), 'b')).rejects.toMatchObject(unfit('no such library'));
    await expect(fit(adapter, 'throw')).rejects.toMatchObject(unfit('threw RangeError'));
    await expect(fit(adapter, 'decline')).resolves.toBeUndefined();
  });

  test('is not timed while its caller is too busy to read its answer', async () => {
    await runAll(adapter, ['warm'], { timeoutSeconds: 1.5 });
    const answer = runner.evaluate(boxCase('large'), adapter);
    await pause(1);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
    expect((await answer).mesh!.positions[299_999]).toBe(299_999 / 3);
  });

  test.each(onLinux ? (['SIGKILL', 'SIGSTOP'] as const) : (['SIGKILL'] as const))(
    'is not blamed for a %s from outside',
    async (signal) => {
      const [{ measures }] = await runAll(adapter, ['warm'], { timeoutSeconds: 2 });
      const answer = runner.evaluate(boxCase('slow'), adapter);
      process.kill(measures!.pid!, signal);
      expect((await answer).status).toBe('ok');
      expect((await answer).measures!.pid).not.toBe(measures!.pid);
    },
  );
});

describe('an answer from outside', () => {
  const parse = (answer: object) => parseCommandLine(JSON.stringify({ status: 'ok', ...answer }), true);

  test('gives its measures beside its mesh, or under "measures"', () => {
    const answer = parse({ vertices: [[1, 2, 3]], triangles: [], volume: 2, faces: 6, measures: { vertices: 8 } });
    expect(answer.measures).toEqual({ volume: 2, faces: 6, vertices: 8 });
    expect([...answer.mesh!.positions]).toEqual([1, 2, 3]);
  });

  test.each([
    [{ status: 'fine' }, '"status" must be'],
    [{ vertices: [[0, 0]] }, 'vertices[0] must be three numbers'],
    [
      {
        triangles: [
          [0, 1, 2],
          [0, 1, -1],
        ],
      },
      'triangles[1] must be three vertex indices',
    ],
    [{ triangles: 'none' }, '"triangles" must be a list'],
    [{ tolerance: -1 }, '"tolerance" must be'],
    [{ volume: '1' }, 'the measure "volume"'],
  ])('is refused when it is %j', (answer, message) => expect(() => parse(answer)).toThrow(message));
});

test.each(['DATABASE_URL', 'REDIS_URL', 'PGPASSWORD', 'BREPFARM_TOKEN'])('a kernel is not told %s', (name) => {
  vi.stubEnv(name, 'secret');
  const environment = kernelEnvironment();
  vi.unstubAllEnvs();
  expect([environment[name], environment.PATH]).toEqual([undefined, process.env.PATH]);
});

test('frames are read whole wherever the stream is cut', () => {
  const bodies = ['', 'a', 'several words'].map((text) => Buffer.from(text));
  const stream = Buffer.concat(bodies.map(frame));
  for (let size = 1; size <= stream.length; size++) {
    const [reader, found] = [new FrameReader(), [] as Buffer[]];
    for (let at = 0; at < stream.length; at += size) found.push(...reader.push(stream.subarray(at, at + size)));
    expect(found).toEqual(bodies);
  }
});
