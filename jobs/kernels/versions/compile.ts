/**
 * A program that compiles one commit's native adapter and what it imports, straight from git's objects. It runs in a
 * process of its own, as a worker's event loop must not block. It prints a `CompileReport` as JSON;
 * or, with status 1, what is wrong with the commit.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join, posix } from 'node:path';
import type TypeScript from 'typescript';

export interface CompileRequest {
  repository: string;
  commit: string;
  entry: string;
  output: string;
  /** Compiled files by the hash of their source: neighbouring commits share nearly all of theirs. */
  memo: string;
  typescript: string;
}

export interface CompileReport {
  /** The packages that the build imports. */
  packages: string[];
  /** The compiled entry, and the modules that are only imported when a case needs them. */
  entries: string[];
}

interface Compiled {
  code: string;
  imports: string[];
}

const request: CompileRequest = JSON.parse(process.argv[2]);

const git = (...args: string[]): string =>
  execFileSync('git', args, { cwd: request.repository, encoding: 'utf8', maxBuffer: 2 ** 28 });

function fail(problem: string): never {
  writeFileSync(process.stdout.fd, problem);
  process.exit(1);
}

function blobsByPath(): Map<string, string> {
  const entries = git('ls-tree', '-r', '-z', '--full-tree', request.commit).matchAll(/\d+ blob (\w+)\t([^\0]+)/g);
  return new Map([...entries].map(([, blob, path]) => [path, blob]));
}

function transpile(path: string, source: string): Compiled {
  if (path.endsWith('.json')) return { code: source, imports: [] };
  const ts: typeof TypeScript = createRequire(import.meta.url)(request.typescript);
  const compilerOptions = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext, verbatimModuleSyntax: true };
  const result = ts.transpileModule(source, { fileName: path, compilerOptions, reportDiagnostics: true });
  for (const { file, start, messageText } of result.diagnostics ?? []) {
    const line = file && start !== undefined ? `:${file.getLineAndCharacterOfPosition(start).line + 1}` : '';
    fail(`${path}${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  }
  const imports = ts.preProcessFile(result.outputText).importedFiles.map(({ fileName }) => fileName);
  return { code: result.outputText, imports };
}

function compileOnce(path: string, blob: string): Compiled {
  const remembered = join(request.memo, `${blob}.json`);
  if (existsSync(remembered)) return JSON.parse(readFileSync(remembered, 'utf8'));
  const compiled = transpile(path, git('cat-file', 'blob', blob));
  writeFileSync(`${remembered}.${process.pid}`, JSON.stringify(compiled));
  renameSync(`${remembered}.${process.pid}`, remembered);
  return compiled;
}

const compiledPath = (path: string): string => path.replace(/\.ts$/, '.js');

function compileCommit(): CompileReport {
  const blobs = blobsByPath();
  const packages = new Set<string>();
  const entries = new Set([compiledPath(request.entry)]);
  // A set's iterator also visits what is added on the way.
  const paths = new Set([request.entry]);
  for (const path of paths) {
    const { code, imports } = compileOnce(path, blobs.get(path) ?? fail(`it has no file ${path}`));
    const target = join(request.output, compiledPath(path));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, code);
    for (const specifier of imports) {
      if (specifier.startsWith('.')) {
        const imported = posix.join(posix.dirname(path), specifier);
        if (code.includes(`import('${specifier}')`)) entries.add(imported);
        paths.add(blobs.has(imported) ? imported : imported.replace(/\.js$/, '.ts'));
      } else if (!isBuiltin(specifier)) {
        packages.add(specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/'));
      }
    }
  }
  return { packages: [...packages], entries: [...entries] };
}

mkdirSync(request.memo, { recursive: true });
writeFileSync(process.stdout.fd, JSON.stringify(compileCommit()));
