// An outside kernel for tests. It knows boxes without transforms, and misbehaves as a case's name tells it to.
// While the file that its one argument names exists, each case takes a tenth of a second.
import { execSync, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';

interface Question {
  name: string;
  model: { type: string; min: number[]; max: number[] };
}

// prettier-ignore
const TRIANGLES = [
  [0, 2, 1], [1, 2, 3], [4, 5, 6], [5, 7, 6], [0, 1, 4], [1, 5, 4],
  [2, 6, 3], [3, 6, 7], [0, 4, 2], [2, 4, 6], [1, 3, 5], [3, 7, 5],
];

function boxAnswer({ model: { type, min, max } }: Question, growth = 1): object {
  if (type !== 'box') return { status: 'unsupported', reason: 'only boxes' };
  const corner = (index: number) => min.map((low, axis) => ((index >> axis) & 1 ? max[axis] * growth : low));
  return { status: 'ok', vertices: [0, 1, 2, 3, 4, 5, 6, 7].map(corner), triangles: TRIANGLES, tolerance: 1e-9 };
}

const say = (answer: object) => console.log(JSON.stringify(answer));
const forever = () => new Promise(() => setInterval(() => undefined, 1000));

const tricks: Record<string, (question: Question) => unknown> = {
  exit() {
    console.error('error: my own last words');
    process.exit(7);
  },
  suicide: () => process.kill(process.pid, 'SIGKILL'),
  hang: forever,
  nonsense: () => console.log('Segmentation fault?'),
  twice: (question) => console.log(`${JSON.stringify(boxAnswer(question))}\n${JSON.stringify(boxAnswer(question))}`),
  wrong: (question) => say(boxAnswer(question, 1.5)),
  refuse: (question) => say({ status: 'refused', reason: `will not do ${question.name}` }),
  slow: (question) => delay(600).then(() => say(boxAnswer(question))),
  tell: (question) =>
    say({ status: 'refused', reason: JSON.stringify({ question, pid: process.pid, url: process.env.DATABASE_URL }) }),
  hoard: () => Promise.all([Buffer.alloc(400 << 20, 1), forever()]),
  /** One child leaves its session, and another is also orphaned at once. */
  elope() {
    const detached = spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
    console.error(detached.pid, String(execSync('setsid sleep 600 >/dev/null 2>&1 & echo $!')));
    return forever();
  },
  chatter(question) {
    console.error(`about ${question.name}`);
    say(boxAnswer(question));
  },
  throw: function misstep() {
    throw new RangeError('no such corner');
  },
  breed: () => say({ status: 'refused', reason: String(spawn('sleep', ['600']).pid) }),
};

for await (const line of createInterface(process.stdin)) {
  const question = JSON.parse(line) as Question;
  if (process.argv[2] && existsSync(process.argv[2])) await delay(100);
  const trick = tricks[question.name.split(' ')[0]];
  await (trick ? trick(question) : say(boxAnswer(question)));
}
