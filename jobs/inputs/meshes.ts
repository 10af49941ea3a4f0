import { readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { CaseError, type Mesh, type Point, type ShapeOfType, type SolidCase } from '../../corpus/format/index.js';
import type { MendingOptions, Operand } from '../kernels/native/files.js';

/** Loaded on demand, since most commands meet no mesh and need no kernel in their own process. */
const kernelFiles = () => import('../kernels/native/files.js');

const meshFormats = { '.stl': 'stl', '.obj': 'obj', '.off': 'off', '.ply': 'ply', '.3mf': '3mf' } as const;
const solidFormats = { '.step': 'step', '.stp': 'step', '.solid': 'solid' } as const;

function formatOf<Format>(path: string, formats: Partial<Record<string, Format>>): Format | undefined {
  return formats[extname(path).toLowerCase()];
}

export const MESH_EXTENSIONS = '.stl, .obj, .off, .ply or .3mf';

export const isMeshPath = (path: string): boolean => formatOf(path, meshFormats) !== undefined;

/** Whether the path names a format that holds a solid's true faces. */
export const isSolidPath = (path: string): boolean => formatOf(path, solidFormats) !== undefined;

function fail(path: string, problem: string): never {
  throw new CaseError(problem, [], { file: path });
}

const reasons: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

const reasonOf = ({ code = '', message }: NodeJS.ErrnoException): string => reasons[code] ?? message;

/** Throws a `CaseError` for a file that cannot be read, or is too large to be. */
export async function readInputFile(path: string, mostBytes: number): Promise<Uint8Array> {
  const unreadable = (error: Error): never => fail(path, `cannot be read: ${reasonOf(error)}`);
  const found = await stat(path).catch(unreadable);
  if (!found.isFile()) fail(path, 'is not a file');
  if (found.size > mostBytes) fail(path, `has ${found.size} bytes; the limit is ${mostBytes}`);
  return readFile(path).catch(unreadable);
}

export interface MeshReading extends MendingOptions {
  /** Told, in a line that names the file, of each thing that was mended. */
  readonly onMend?: (message: string) => void;
}

let reading: MeshReading = {};

/** Sets how this process reads every mesh from now on, whichever case file or model names it. */
export function readMeshesWith(options: MeshReading): void {
  reading = options;
}

/** Throws a `CaseError` if the file's name is that of a known format which is not read. */
export async function refuseUnreadFormat(path: string): Promise<void> {
  const { notRead, unreadFormatNamed } = await kernelFiles();
  const format = unreadFormatNamed(path);
  if (format) fail(path, notRead(format));
}

/** Throws a `CaseError` that names the file, the place and the cause. */
export async function readMeshAsPolyhedron(path: string): Promise<ShapeOfType<'polyhedron'>> {
  const { MAX_FILE_BYTES } = await kernelFiles();
  return polyhedronOfMesh(await readInputFile(path, MAX_FILE_BYTES), path);
}

/** @param file what to call the mesh in messages */
export async function polyhedronOfMesh(bytes: Uint8Array, file: string): Promise<ShapeOfType<'polyhedron'>> {
  return announced((await kernelFiles()).operandOfFile(bytes, file, reading), file);
}

/** Treats faces that are written at a line of some other file as it would those of a mesh. */
export async function faceMender(file: string) {
  const { operandOfMesh } = await kernelFiles();
  return (vertices: Point[], faces: number[][], line: number) =>
    announced(operandOfMesh({ vertices, faces, placeOf: () => `line ${line}` }, file, reading), `${file}:${line}`);
}

function announced({ shape, mended }: Operand, source: string): ShapeOfType<'polyhedron'> {
  for (const { note, at } of mended) reading.onMend?.(`${source}: ${note}; one place is (${at.join(', ')})`);
  return shape;
}

/** Writes the format that the path's extension names. */
export async function writeMesh(path: string, mesh: Mesh): Promise<void> {
  const format = formatOf(path, meshFormats) ?? fail(path, `a mesh's name must end in ${MESH_EXTENSIONS}`);
  await replaceFile(path, (await kernelFiles()).meshFile(mesh, format, path));
}

/** Writes the native kernel's result of a case, as STEP or in the kernel's own format. */
export async function writeNativeSolid(path: string, subject: SolidCase): Promise<void> {
  const format = formatOf(path, solidFormats) ?? fail(path, 'the name must end in .step, .stp or .solid');
  await replaceFile(path, (await kernelFiles()).solidFile(subject, format, path));
}

/** An earlier file of that name is kept unless the new one is whole. */
async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    await writeFile(partial, bytes);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    fail(path, `cannot be written: ${reasonOf(error as Error)}`);
  }
}
