// Preloaded into a command, this leaves what the command has used in the file that USAGE_FILE names.
import { writeFileSync } from 'node:fs';
import { usageOf } from '../farm/census.js';

const file = process.env.USAGE_FILE;
// The command's own children are not to report.
delete process.env.USAGE_FILE;
if (file) process.on('exit', () => writeFileSync(file, JSON.stringify(usageOf(process.pid))));
