import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { CaseError, fileTooLarge, limits, parseCaseText, readLocatedCases } from '../../corpus/format/index.js';
import type { Case, LocatedCase, Shape } from '../../corpus/format/index.js';
import { replaceFileShape, shapesOfType } from './file-shapes.js';
import { isMeshPath, isSolidPath, readMeshAsPolyhedron, refuseUnreadFormat } from './meshes.js';
import { casesOfBodies, isStepPath, readStepPart, shapeOfPart } from './step.js';

const STANDARD_INPUT = '-';

export const isOpenScadPath = (path: string): boolean => /\.(csg|scad)$/i.test(path);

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

/** Reads a file once, and gives the shape that stands for it or for one of its bodies. */
async function readShapes(path: string): Promise<(body?: number) => Shape> {
  if (isStepPath(path)) {
    const part = await readStepPart(path);
    return (body) => shapeOfPart(part, body);
  }
  const polyhedron = await readMeshAsPolyhedron(path);
  return (body) => {
    if (body === undefined) return polyhedron;
    throw new CaseError('"body" picks a solid of a STEP file, but this is a mesh', [], { file: path });
  };
}

export async function withFilesRead(located: { case: Case; line?: number }[], file: string): Promise<Case[]> {
  const read = new Map<string, (body?: number) => Shape>();
  for (const { case: subject, line } of located) {
    for (const shape of shapesOfType(subject, 'file')) {
      const path = isAbsolute(shape.path) ? shape.path : join(dirname(file), shape.path);
      try {
        const shapeOf = read.get(path) ?? (await readShapes(path));
        read.set(path, shapeOf);
        replaceFileShape(shape, shapeOf(shape.body));
      } catch (error) {
        throw error instanceof CaseError ? new CaseError(error.message, [], { file, line }) : error;
      }
    }
  }
  return located.map((entry) => entry.case);
}

/**
 * The cases that a command's argument stands for: those of a case file or of standard input (`-`), a mesh, an OpenSCAD
 * model, each placed solid of a STEP file, or a stored case by its id. All are checked, and their `file` shapes are read.
 */
export async function readCases(argument: string): Promise<Case[]> {
  if (argument === STANDARD_INPUT) return withFilesRead(await readStandardInput(), 'standard input');
  if (isStepPath(argument)) return casesOfBodies(await readStepPart(argument));
  if (isSolidPath(argument)) {
    throw new CaseError('commands write this format but do not read it; give a case file, a STEP file, or a mesh', [], {
      file: argument,
    });
  }
  if (isOpenScadPath(argument)) {
    const { readOpenScad } = await import('./openscad/index.js');
    return withFilesRead([{ case: await readOpenScad(argument) }], argument);
  }
  if (isMeshPath(argument)) return [{ name: basename(argument), model: await readMeshAsPolyhedron(argument) }];
  if (/\.(?!jsonl?$)\w+$/i.test(argument)) await refuseUnreadFormat(argument);
  if (!isCaseId(argument)) return withFilesRead(readLocatedCases(argument), argument);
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
