// npm run bench -- NAME [ARGUMENT…] runs bench/NAME.ts.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const [name, ...args] = process.argv.slice(2);
const sources = readdirSync(new URL('../bench', import.meta.url)).filter((file) => /^[\w-]+\.ts$/.test(file));
const names = sources.map((file) => file.slice(0, -'.ts'.length));

if (!names.includes(name)) {
  console.error(`Usage: npm run bench -- NAME [ARGUMENT…]\nThe benchmarks are: ${names.join(', ')}`);
  process.exit(2);
}
const program = fileURLToPath(new URL(`../dist/bench/${name}.js`, import.meta.url));
const { status } = spawnSync(process.execPath, ['--expose-gc', program, ...args], {
  stdio: 'inherit',
  cwd: process.env.INIT_CWD,
});
process.exit(status ?? 1);
