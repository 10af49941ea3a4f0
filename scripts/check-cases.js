// node scripts/check-cases.js FOLDER [OPTION…] checks the native kernel on each case file in a folder that states known
// answers. Files without any, such as workloads for timing, are left out. Options go to `brepfarm check`.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readCaseFile } from '../dist/corpus/format/index.js';

const [folder, ...options] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: node scripts/check-cases.js FOLDER [OPTION…]');
  process.exit(2);
}

const program = fileURLToPath(new URL('../dist/apps/cli/main.js', import.meta.url));
const files = readdirSync(folder)
  .filter((name) => /\.jsonl?$/i.test(name))
  .map((name) => join(folder, name))
  .filter((file) => readCaseFile(file).some((subject) => 'expect' in subject));
if (files.length === 0) {
  console.error(`${folder} has no case file with known answers`);
  process.exit(2);
}

for (const file of files.sort()) {
  console.log(file);
  const { status } = spawnSync(process.execPath, [program, 'check', file, '--failures', ...options], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
