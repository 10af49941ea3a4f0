import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { temporaryFolder } from '../../testing/farm.js';
import { linesOf } from './lines.js';

const MIB = 2 ** 20;
const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content: string | Buffer): Promise<string[]> {
  writeFileSync(join(folder, 'runs'), content);
  const lines = [];
  for await (const { text, number } of linesOf(join(folder, 'runs'), MIB)) lines.push(`${number} ${text.slice(-2)}`);
  return lines;
}

test('lines keep their numbers, wherever a chunk ends', async () => {
  expect(await read('\ufeffa\r\n\r\nb\rc\n\rd')).toEqual(['1 a', '3 b', '4 c', '6 d']);
  expect(await read(`${'x'.repeat(MIB - 1)}\r\nb`)).toEqual(['1 xx', '2 b']);
  expect(await read(`a\n${'x'.repeat(MIB - 3)}é\nb`)).toEqual(['1 a', '2 xé', '3 b']);
});

test('a line over the limit is refused, however small it is when compressed', async () => {
  expect(await read(`a\n${'x'.repeat(MIB)}\n`)).toEqual(['1 a', '2 xx']);
  await expect(read(gzipSync(`a\n${'x'.repeat(MIB + 1)}\n`))).rejects.toThrow('runs:2: the line is over 1 MiB');
});

test('a line that is not text is named', async () => {
  await expect(read(Buffer.from('{}\n"é"', 'latin1'))).rejects.toThrow('runs:2: it is not UTF-8');
});
