// An outside kernel that does no work. It waits as many milliseconds as the file that it is given says.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const waitMs = Number(readFileSync(process.argv[2], 'utf8'));
const answer = () => process.stdout.write('{"status":"unsupported","reason":"it only waits"}\n');

createInterface(process.stdin).on('line', () => (waitMs > 0 ? setTimeout(answer, waitMs) : answer()));
