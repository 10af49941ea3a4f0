import type { Case, Shape, ShapeOfType } from '../../corpus/format/index.js';

type FileShape = ShapeOfType<'file'>;

/** Every shape of one type in a case of any kind, wherever that kind keeps its shapes. */
export function shapesOfType<Type extends 'file' | 'step'>(subject: Case, type: Type): ShapeOfType<Type>[] {
  const found: ShapeOfType<Type>[] = [];
  const pending: object[] = [subject];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ('type' in next && next.type === type) found.push(next as ShapeOfType<Type>);
    else for (const value of Object.values(next)) if (typeof value === 'object' && value !== null) pending.push(value);
  }
  return found;
}

export function namesFile(subject: Case): boolean {
  return shapesOfType(subject, 'file').length > 0;
}

/** Turns a `file` shape into another where it stands, keeping its transform. */
export function replaceFileShape(shape: FileShape, replacement: Shape): void {
  Reflect.deleteProperty(shape, 'path');
  Object.assign(shape, replacement);
}
