// An outside kernel for tests: the native one, with the fault that its first argument names.
import { existsSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import type { SolidCase } from '../../../corpus/format/index.js';
import { evaluateSolid } from '../../kernels/native/solid.js';

const [, , fault, file] = process.argv;

const grown = (subject: SolidCase, scale = 1.5): SolidCase => ({
  ...subject,
  model: { ...subject.model, transform: [...(subject.model.transform ?? []), { scale }] },
});

const turnsInBand = (line: string): boolean =>
  [...line.matchAll(/"degrees":([^,}]+)/g)].some(([, degrees]) => Number(degrees) > 3e-8 && Number(degrees) < 2e-5);

/** Each gives the case that the kernel answers in place of the one on the line. */
const faults: Record<string, (subject: SolidCase, line: string) => SolidCase | Promise<SolidCase>> = {
  none: (subject) => subject,
  mirror: (_, line) => JSON.parse(line, (_key, value) => (value?.mirror ? { scale: 1 } : value)),
  /** A verdict rests on up to four answers, so about two verdicts in three are bad. */
  random: (subject) => (Math.random() < 0.25 ? grown(subject) : subject),
  band: (subject, line) => (turnsInBand(line) ? grown(subject) : subject),
  strict: (subject) => ((subject.tolerance ?? 0) < 1e-6 ? grown(subject) : subject),
  slow: (subject) => delay(60, subject),
  /** It gets a union wrong, and hangs on all else. */
  touchy: (subject) => (subject.model.type === 'union' ? grown(subject) : delay(600_000, subject)),
  /** It loses all of a union, and a little of all else. */
  vanishing: (subject) =>
    subject.model.type === 'union'
      ? { ...subject, model: { type: 'difference', of: [subject.model, subject.model] } }
      : grown(subject, 0.9999),
  /** While the file exists, it gets cases named `fragile` wrong. */
  switched: (subject) => (existsSync(file) && subject.name.startsWith('fragile') ? grown(subject) : subject),
  /** It hangs on the first case named `fragile`, as a kernel on a busy machine may seem to. */
  stall(subject) {
    if (existsSync(file) || !subject.name.startsWith('fragile')) return subject;
    writeFileSync(file, '');
    return delay(600_000, subject);
  },
};

for await (const line of createInterface(process.stdin)) {
  const { mesh, status, reason, tolerance, chordTolerance } = evaluateSolid(
    await faults[fault](JSON.parse(line), line),
    {
      mesh: true,
    },
  );
  const triples = (list: Iterable<number> = []) =>
    [...list].flatMap((_, at, all) => (at % 3 ? [] : [all.slice(at, at + 3)]));
  const answer = {
    status,
    tolerance,
    chordTolerance,
    vertices: triples(mesh?.positions),
    triangles: triples(mesh?.triangles),
  };
  console.log(JSON.stringify(mesh ? answer : { status, reason }));
}
