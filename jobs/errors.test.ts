import { expect, test } from 'vitest';
import { describeError, redactUrl } from './errors.js';
import { quietLog } from './log.js';

test.each([
  ['postgres://me:hunter2@db:5432/farm', 'postgres://me:***@db:5432/farm'],
  ['postgres://me@server:hunter2@db/farm', 'postgres://me@server:***@db/farm'],
  ['postgres://me:two words@db/farm', 'postgres://me:***@db/farm'],
  ['postgres://db/farm?password=two words&user=me', 'postgres://db/farm?password=***&user=me'],
  ['postgres://me:1@2:3@db/farm', 'postgres://me:***@db/farm'],
  ['postgres://me@db:5432/farm?password=hun@ter2', 'postgres://me@db:5432/farm?password=***'],
  ['rediss://:hunter2@queue', 'rediss://:***@queue'],
  ['postgres://me@db:5432/farm', 'postgres://me@db:5432/farm'],
])('%s is shown as %s', (url, shown) => expect(redactUrl(url)).toBe(shown));

test('errors and logs hide the passwords in their text', () => {
  const [text, hidden] = ['redis://:hunter2@queue is down', 'redis://:***@queue is down'];
  const lines: string[] = [];
  quietLog((line) => lines.push(line))(text);
  expect([describeError(new Error(text)), ...lines]).toEqual([hidden, hidden]);
});
