import type { Edit, Pair } from '../../../../corpus/format/geometry/net.js';
import type { PatchesCase, PatchesPayload } from '../../../../corpus/format/geometry/patches-case.js';
import type { Answer } from '../../../../corpus/format/index.js';
import {
  Brep,
  CornerError,
  EdgeCurves,
  InputError,
  type BrepHalfEdge,
  type BrepVertex,
} from '../../../../kernel/index.js';
import { answerOf, patchData } from './answer.js';

export function evaluatePatches({ patches: job }: PatchesCase): Answer {
  return answerOf((stopwatch) => {
    const model = stopwatch.time(() => new Model(job));
    const { brep, curves } = model;
    const { patches, creases, coons, reflex } = stopwatch.time(() => filled(curves));
    const vertexNumbers = new Map(model.vertices.map((vertex, i) => [vertex, i]));
    const faceNumbers = new Map(brep.faces().map((face, i) => [face, i]));
    const numberOf = (vertex: BrepVertex): number => vertexNumbers.get(vertex) ?? -1;
    const creased = new Set(creases);
    const payload: PatchesPayload = {
      faces: brep.faces().map((face) => face.halfEdges().map((h) => numberOf(h.origin))),
      edges: brep.edges().map((edge) => ({
        ends: [numberOf(edge.start), numberOf(edge.end)],
        points: curves.curveOf(edge).points,
        crease: creased.has(edge),
      })),
      gregory: patches.map(({ face, patch }) => ({ face: faceNumbers.get(face) ?? -1, points: patch.points })),
      coons: coons.map(({ patch }) => patchData(patch)),
      reflex: reflex && { face: faceNumbers.get(reflex.face) ?? -1, vertex: numberOf(reflex.vertex) },
    };
    return { payload, measures: { patches: patches.length, creases: creases.length } };
  });
}

function filled(curves: EdgeCurves) {
  try {
    return { ...curves.gregoryPatches(), coons: curves.coonsPatches(), reflex: undefined };
  } catch (error) {
    if (!(error instanceof CornerError)) throw error;
    return { patches: [], creases: [], coons: [], reflex: error };
  }
}

/** A case's B-rep, edited by the ordinary Euler operators. */
class Model {
  readonly brep: Brep;
  readonly curves: EdgeCurves;
  /** By the case's numbers. */
  readonly vertices: (BrepVertex | undefined)[];

  constructor({ vertices, faces, edits }: PatchesCase['patches']) {
    this.brep = Brep.fromPolygons({ vertices, faces: faces.map((face) => ({ loops: [face] })) });
    this.curves = new EdgeCurves(this.brep);
    const byPlace = new Map(this.brep.vertices().map((vertex) => [`${vertex.point}`, vertex]));
    this.vertices = vertices.map((point) => byPlace.get(`${point}`));
    for (const edit of edits) this.apply(edit);
  }

  private apply(edit: Edit): void {
    const { brep, curves } = this;
    if ('smooth' in edit) curves.smooth();
    else if ('move' in edit) brep.moveVertex(this.leaving(edit.move)[0].origin, edit.to);
    else if ('joinEdges' in edit) brep.jekv(this.leaving(edit.joinEdges)[0]);
    else if ('joinFaces' in edit) brep.kef(this.between(edit.joinFaces));
    else if ('splitFace' in edit) {
      const [from, to] = edit.splitFace.map((vertex) => this.leaving(vertex));
      for (const h of from) for (const other of to) if (h.face === other.face) return void brep.mef(h, other);
    } else {
      const { edge, origin } = this.between('curve' in edit ? edit.curve : edit.splitEdge);
      if (!edge) return;
      const forwards = edge.start === origin;
      if ('curve' in edit) curves.set(edge, edit.handles[forwards ? 0 : 1], edit.handles[forwards ? 1 : 0]);
      else this.vertices.push(curves.split(edge, forwards ? edit.at : 1 - edit.at));
    }
  }

  private leaving(vertex: number): BrepHalfEdge[] {
    return [...(this.vertices[vertex]?.outgoing ?? [])];
  }

  private between([from, to]: Pair): BrepHalfEdge {
    const found = this.leaving(from).find((h) => h.destination === this.vertices[to]);
    if (!found) throw new InputError('edits', `there is no edge from ${from} to ${to}`);
    return found;
  }
}
