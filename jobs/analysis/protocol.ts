// Holds an outside kernel's adapter to the protocol, and says what is off.
import { once } from 'node:events';
import { isCurvedModel, isFailure, isKind, unknownName } from '../../corpus/format/index.js';
import { versionOf, type Kernel } from '../kernels/resolve.js';
import { CaseRunner, questionOf, type Examination } from '../kernels/runner.js';
import { answerKeys } from '../kernels/sandbox/command-answer.js';
import { plainLine, spawnCommand, type CommandLaunch } from '../kernels/sandbox/command-process.js';
import { greetingKeys, type Greeting } from '../kernels/sandbox/greeting.js';
import { defaultLimits, type Limits } from '../kernels/sandbox/limits.js';
import { killGroup } from '../tether.js';
import { within } from '../time.js';
import { failed, ok, warning, type Finding } from './finding.js';
import { trials, type Trial } from './protocol-trials.js';
import { nameVerdict } from './trial.js';

const OUTPUT_KEPT = 1 << 20;

/** The objects that the program writes for the easiest case when its input then ends, as it never does on the farm. */
async function objectsAtEnd(launch: CommandLaunch, seconds: number, greeting?: Greeting): Promise<object[]> {
  const [{ subject }] = trials;
  const lines = [questionOf(subject), ...(greeting ? [await plainLine({ subject }, greeting).catch(() => '')] : [])];
  const child = spawnCommand(launch);
  let output = '';
  child.stdout?.on('data', (piece: Buffer) => (output = (output + piece.toString()).slice(0, OUTPUT_KEPT)));
  child.stderr?.resume();
  child.stdin?.on('error', () => undefined).end(`${lines.filter(Boolean).join('\n')}\n`);
  await within(seconds * 1000, once(child, 'close')).catch(() => undefined);
  killGroup(child);
  return output.split('\n').flatMap((line) => {
    try {
      return [Object(JSON.parse(line))];
    } catch {
      return [];
    }
  });
}

/** The farm ignores such keys, so a misspelt one would pass for one that was left out. */
function strayKeys(objects: readonly object[]): string[] {
  return objects.flatMap((fields) => {
    const known = 'ask' in fields ? greetingKeys : answerKeys;
    return Object.keys(fields).flatMap((key) => (known.includes(key) ? [] : unknownName('key', key, known)));
  });
}

function adviceOn({ subject, rule }: Trial, { answer }: Examination): string {
  const { status, reason = '', chordTolerance, step } = answer;
  if (reason.startsWith('exited with status 0')) return 'the program must go on reading cases until its input ends';
  if (/^wrote (a line|more)/.test(reason))
    return 'standard output is for one answer a line, and standard error for all else';
  if (reason.startsWith('wrote') || reason.startsWith('asked')) return 'docs/adapters.md gives every key';
  if (answer.mute) return 'it answers nothing at all: "check --log" shows all that it wrote';
  if (status === 'crash') return 'what the kernel lacks is answered "unsupported", and what it cannot do, "refused"';
  const curved = status === 'ok' && isKind(subject, 'solid') && isCurvedModel(subject);
  return curved && !chordTolerance && !step ? 'a curved result needs "chordTolerance"' : rule;
}

export async function* examineAdapter(
  kernel: Kernel,
  launch: CommandLaunch,
  limits: Partial<Limits>,
): AsyncGenerator<Omit<Finding, 'check'>> {
  const seconds = limits.timeoutSeconds ?? defaultLimits.timeoutSeconds;
  const runner = new CaseRunner(limits);
  const [right, lacking, said] = [[] as string[], [] as string[], new Set<string>()];
  const answers: Examination['answer'][] = [];
  try {
    for (const trial of trials) {
      const [examination] = await runner.examine(trial.subject, [kernel], { identities: 'never' });
      const { answer, ruling } = examination;
      answers.push(answer);
      if (!isFailure(ruling.verdict)) {
        (ruling.verdict === 'unsupported' ? lacking : right).push(trial.subject.name);
        continue;
      }
      const unflushed = answer.mute && answer.status === 'timeout' && (await objectsAtEnd(launch, seconds)).length > 0;
      const advice = unflushed
        ? 'it answers only when its input ends: flush after each line'
        : adviceOn(trial, examination);
      if (!said.has(advice))
        yield failed(`${trial.subject.name}: ${nameVerdict(ruling)}: ${ruling.reason}. Note that ${advice}`);
      said.add(advice);
      // Whatever is wrong with the easiest case is wrong with them all.
      if (trial === trials[0]) break;
    }
    if (answers[0].mute) return;
    const greeting = runner.greetingOf(kernel);
    for (const stray of strayKeys(await objectsAtEnd(launch, seconds, greeting)))
      yield warning(`it writes the ${stray}`);
    if (
      answers.some(
        ({ status, mesh, tolerance }) => status === 'ok' && mesh?.triangles.length && tolerance === undefined,
      )
    )
      yield warning('it declares no "tolerance", so it is held to the case\'s, or to 1e-9 of the model\'s size');
    const version = versionOf(kernel, answers[answers.length - 1]);
    if (version === 'external') yield warning('it gives no "version", so results cannot tell one build from another');
    if (right.length > 0) yield ok(`${version}${greeting ? ', in the plain form' : ''}: right on ${right.join(', ')}`);
    if (right.length + said.size === 0) yield failed('it supports none of the trial cases, not even a box');
    else if (lacking.length > 0) yield ok(`unsupported: ${lacking.join(', ')}`);
  } finally {
    runner.close();
  }
}
