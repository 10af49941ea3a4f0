import { execFile } from 'node:child_process';
import { VersionError } from './errors.js';

export interface ToolResult {
  ok: boolean;
  stdout: string;
  stderr: string;
}

const TOOL_TIMEOUT_MS = 10 * 60_000;
const MAX_OUTPUT_BYTES = 256 * 2 ** 20;

/** Inside a git hook these name the user's own checkout, on which git would then act from any folder. */
export const withoutGitContext = (environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(environment).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE)$/.test(name)));

/** Runs git, npm or node without a shell. A tool that ran and said no is a result; one that could not run is thrown. */
export function runTool(command: string, args: readonly string[], cwd: string): Promise<ToolResult> {
  const env = { ...withoutGitContext(process.env), GIT_TERMINAL_PROMPT: '0' };
  const options = { cwd, env, timeout: TOOL_TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout, stderr) => {
      if (!error || typeof error.code === 'number') return resolve({ ok: !error, stdout, stderr });
      const cause = error.code === 'ENOENT' ? 'it is not installed' : `it was stopped by ${error.signal ?? error.code}`;
      reject(new VersionError('farm', `other kernel versions need ${command}, but ${cause}`));
    });
  });
}

/** The start of a tool's complaint, without the credentials that an address in it may carry. */
export function complaint(text: string): string {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return lines
    .slice(0, 3)
    .join('; ')
    .replace(/\/\/[^/\s]*@/g, '//***@');
}
