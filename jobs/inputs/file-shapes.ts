import type { Case, Shape, ShapeOfType } from '../../corpus/format/index.js';

type FileShape = ShapeOfType<'file'>;

function isFileShape(value: unknown): value is FileShape {
  const { type, path } = value as Partial<FileShape>;
  return type === 'file' && typeof path === 'string';
}

/** Every `file` shape of a case of any kind, wherever that kind keeps its shapes. */
export function fileShapesOf(subject: Case): FileShape[] {
  const found: FileShape[] = [];
  const pending: object[] = [subject];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (isFileShape(next)) found.push(next);
    else for (const value of Object.values(next)) if (typeof value === 'object' && value !== null) pending.push(value);
  }
  return found;
}

export function namesFile(subject: Case): boolean {
  return fileShapesOf(subject).length > 0;
}

/** Turns a `file` shape into another where it stands, keeping its transform. */
export function replaceFileShape(shape: FileShape, replacement: Shape): void {
  Reflect.deleteProperty(shape, 'path');
  Object.assign(shape, replacement);
}
