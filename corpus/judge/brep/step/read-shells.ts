import type { Matrix, Point } from '../../../format/index.js';
import { faceNormal } from '../../exact/leaves.js';
import { along, normalize } from '../../space/vectors.js';
import { pointAlong, stretchBetween } from '../curves.js';
import { frameAt } from '../frame.js';
import { remembered } from '../groups.js';
import { Plane } from '../surfaces.js';
import { reversedFace, reversedLoop, straightEdge } from '../topology.js';
import type { Coedge, Edge, FaceDefinition, Shell } from '../topology.js';
import { isSolid, placedItems } from './assembly.js';
import { StepFile, type Entity } from './part21.js';
import { pointOf, type Units } from './placement.js';
import { readCurve } from './read-curves.js';
import { readSurface } from './read-surfaces.js';

/** One use of a solid, or of a model made of loose shells. */
export interface PlacedShells {
  isSolid: boolean;
  /** From the shells' own coordinates to the file's, in millimetres. */
  matrix: Matrix;
  /** Read when first asked for. Every use of one solid gives the same list. */
  shells(): Shell[];
}

/** Throws a `StepError`, as `shells` may. */
export function readStep(text: string): PlacedShells[] {
  const known = new Map<Entity, Shell[]>();
  return placedItems(new StepFile(text)).map(({ item, units, matrix }) => ({
    isSolid: isSolid(item),
    matrix,
    shells: () => remembered(known, item, () => new ShellReader(units).shellsOf(item)),
  }));
}

/** What an oriented edge, face or shell stands for, and whether it runs the same way. */
function unwrap(entity: Entity): { element: Entity; forwards: boolean } {
  let [element, forwards] = [entity, true];
  for (let depth = 0; element.type.startsWith('ORIENTED_'); depth++) {
    if (depth > 4) entity.fail('is defined by itself');
    [element, forwards] = [element.fields().entity(-2), forwards === element.fields().flag(-1)];
  }
  return { element, forwards };
}

class ShellReader {
  /** By their coordinates, as some writers give each face vertices of its own. */
  private readonly vertices = new Map<string, Point>();
  private readonly edges = new Map<Entity | string, Edge>();

  constructor(private readonly units: Units) {}

  shellsOf(item: Entity): Shell[] {
    if (!isSolid(item))
      return item
        .fields()
        .entities(1)
        .map((shell) => this.shell(shell, false));
    const outer = item.fields('MANIFOLD_SOLID_BREP').entity(item.type === '' ? 0 : 1);
    const voids = item.is('BREP_WITH_VOIDS') ? item.fields('BREP_WITH_VOIDS').entities(-1) : [];
    return [this.shell(outer, false), ...voids.map((shell) => this.shell(shell, true))];
  }

  private shell(entity: Entity, isVoid: boolean): Shell {
    const { element, forwards } = unwrap(entity);
    const faces = element
      .fields()
      .entities(1)
      .map((face) => this.face(face));
    return { entity: element.id, faces: forwards ? faces : faces.map(reversedFace), isVoid };
  }

  private face(entity: Entity): FaceDefinition {
    const { element, forwards } = unwrap(entity);
    const fields = element.fields();
    const loops = fields.entities(1).map((bound) => {
      const loop = this.loop(bound.fields().entity(1));
      return bound.fields().flag(2) ? loop : reversedLoop(loop);
    });
    const outline = () =>
      loops.flat().flatMap(({ edge }) => Array.from({ length: 16 }, (_, i) => pointAlong(edge, i / 15)));
    const { surface, sense } = element.is('FACE')
      ? planeOf(element, loops)
      : readSurface(fields.entity(2), this.units, outline);
    const face = { entity: element.id, surface, sense: fields.flag(3) ? sense : -sense, loops };
    return forwards ? face : reversedFace(face);
  }

  private loop(entity: Entity): Coedge[] {
    if (entity.is('VERTEX_LOOP')) return [];
    if (entity.is('POLY_LOOP')) {
      const corners = entity
        .fields()
        .entities(1)
        .map((point) => this.vertex(point));
      return corners.flatMap((corner, i) => this.side(corner, corners[(i + 1) % corners.length]));
    }
    if (!entity.is('EDGE_LOOP')) entity.unknown('loop');
    return entity
      .fields()
      .entities(1)
      .map(unwrap)
      .map(({ element, forwards }) => ({
        edge: remembered(this.edges, element, () => this.edge(element)),
        direction: forwards ? 1 : -1,
      }));
  }

  private side(from: Point, to: Point): Coedge[] {
    if (from === to) return [];
    const back = this.edges.get(`${to} ${from}`);
    if (back) return [{ edge: back, direction: -1 }];
    return [{ edge: remembered(this.edges, `${from} ${to}`, () => straightEdge(from, to)), direction: 1 }];
  }

  private edge(entity: Entity): Edge {
    const fields = entity.is('EDGE_CURVE') ? entity.fields() : entity.unknown('edge');
    const [start, end] = [1, 2].map((at) => this.vertex(fields.entity(at).fields().entity(1)));
    const { curve, forwards } = readCurve(fields.entity(3), this.units);
    return { ...stretchBetween(curve, start, end, forwards === fields.flag(4)), start, end, entity: entity.id };
  }

  private vertex(entity: Entity): Point {
    const point = pointOf(entity);
    return remembered(this.vertices, point.join(), () => point);
  }
}

/** A face of a faceted B-rep need not state its plane. */
function planeOf(face: Entity, loops: readonly Coedge[][]) {
  const rings = loops.map((loop) => loop.map(({ edge, direction }) => (direction > 0 ? edge.start : edge.end)));
  const normal = rings.reduce<Point>((sum, ring) => along(sum, faceNormal(ring), 1), [0, 0, 0]);
  const corner = rings.flat().at(0) ?? face.fail('has neither a surface nor corners');
  return { surface: new Plane(frameAt(corner, normal.some(Boolean) ? normalize(normal) : [0, 0, 1])), sense: 1 };
}
