import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { CaseError, fileTooLarge, limits, parseCaseText, readLocatedCases } from '../../corpus/format/index.js';
import type { Case, LocatedCase, Shape } from '../../corpus/format/index.js';
import { fileShapesOf, replaceFileShape } from './file-shapes.js';
import { isMeshPath, isSolidPath, readMeshAsPolyhedron } from './meshes.js';

const STANDARD_INPUT = '-';

/** Whether an argument names a stored case, and not a file. */
export function isCaseId(argument: string): boolean {
  return /^[0-9a-f]{6,16}$/.test(argument) && !existsSync(argument);
}

async function readStandardInput(): Promise<LocatedCase[]> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    pieces.push(piece);
    if ((size += piece.length) > limits.fileBytes) throw fileTooLarge('standard input');
  }
  return parseCaseText(Buffer.concat(pieces), 'standard input');
}

async function withMeshesRead(located: LocatedCase[], file: string): Promise<Case[]> {
  const meshes = new Map<string, Shape>();
  for (const { case: subject, line } of located) {
    for (const shape of fileShapesOf(subject)) {
      const path = isAbsolute(shape.path) ? shape.path : join(dirname(file), shape.path);
      try {
        const polyhedron = meshes.get(path) ?? (await readMeshAsPolyhedron(path));
        meshes.set(path, polyhedron);
        replaceFileShape(shape, polyhedron);
      } catch (error) {
        throw error instanceof CaseError ? new CaseError(error.message, [], { file, line }) : error;
      }
    }
  }
  return located.map((entry) => entry.case);
}

/**
 * The cases that a command's argument stands for: those of a case file or of standard input (`-`), a mesh, or a stored
 * case by its id. All are checked, and their `file` shapes are turned into polyhedra.
 */
export async function readCases(argument: string): Promise<Case[]> {
  if (argument === STANDARD_INPUT) return withMeshesRead(await readStandardInput(), 'standard input');
  if (isSolidPath(argument)) {
    throw new CaseError(
      'commands write this format but do not read it; give a case file, or an STL, OBJ or OFF mesh',
      [],
      { file: argument },
    );
  }
  if (isMeshPath(argument)) return [{ name: basename(argument), model: await readMeshAsPolyhedron(argument) }];
  if (!isCaseId(argument)) return withMeshesRead(readLocatedCases(argument), argument);
  const [{ withDatabase }, { loadCase }] = await Promise.all([
    import('../store/database.js'),
    import('../store/cases.js'),
  ]);
  return [(await withDatabase((database) => loadCase(database, argument))).case];
}

export async function readAllCases(args: readonly string[]): Promise<Case[]> {
  const lists: Case[][] = [];
  for (const argument of args) lists.push(await readCases(argument));
  return lists.flat();
}
