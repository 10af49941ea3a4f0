import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { OpenCascadeInstance, TopAbs_ShapeEnum, TopoDS_Shape } from 'replicad-opencascadejs';
import type { Point } from '../../../corpus/format/index.js';

/** Open CASCADE for the length of one case. Its objects live outside the JavaScript heap, and are deleted together. */
export class Scope {
  private readonly owned: { delete(): void }[] = [];

  constructor(readonly oc: OpenCascadeInstance) {}

  own<T extends { delete(): void }>(object: T): T {
    this.owned.push(object);
    return object;
  }

  /** The shape that one of Open CASCADE's builders makes. */
  shapeOf(builder: { Shape(): TopoDS_Shape; delete(): void }): TopoDS_Shape {
    return this.own(this.own(builder).Shape());
  }

  point([x, y, z]: Point) {
    return this.own(new this.oc.gp_Pnt(x, y, z));
  }

  direction([x, y, z]: Point) {
    return this.own(new this.oc.gp_Dir(x, y, z));
  }

  list(shapes: readonly TopoDS_Shape[]) {
    const list = this.own(new this.oc.NCollection_List_TopoDS_Shape());
    for (const shape of shapes) this.own(list.Append(shape));
    return list;
  }

  /** Each use of a part of the given type, so a shared one comes several times. */
  parts(shape: TopoDS_Shape, type: TopAbs_ShapeEnum): TopoDS_Shape[] {
    const parts: TopoDS_Shape[] = [];
    const explorer = this.own(new this.oc.TopExp_Explorer(shape, type, this.oc.TopAbs_ShapeEnum.TopAbs_SHAPE));
    for (; explorer.More(); explorer.Next()) parts.push(this.own(explorer.Current()));
    return parts;
  }

  isEmpty(shape: TopoDS_Shape): boolean {
    const { TopAbs_SOLID, TopAbs_SHAPE } = this.oc.TopAbs_ShapeEnum;
    return !this.own(new this.oc.TopExp_Explorer(shape, TopAbs_SOLID, TopAbs_SHAPE)).More();
  }

  close(): void {
    for (const object of this.owned.splice(0).reverse()) object.delete();
  }
}

/** @param packageFolder that of another release than the installed one */
export async function loadOpenCascade(packageFolder?: string): Promise<OpenCascadeInstance> {
  const module = packageFolder
    ? pathToFileURL(join(packageFolder, 'dist/replicad_single.js')).href
    : 'replicad-opencascadejs';
  const { default: initialize } = (await import(module)) as typeof import('replicad-opencascadejs');
  const silent = (): void => undefined;
  return initialize({ print: silent, printErr: silent });
}
