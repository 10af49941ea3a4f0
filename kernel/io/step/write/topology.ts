import { diagonalOf } from '../../../geometry/boxes/box.js';
import { memoised } from '../../../math/collections.js';
import { measuredShells, type MeasuredShell } from '../../../query/curved/measure.js';
import { windingNumber } from '../../../query/curved/membership.js';
import { CurvedBody } from '../../../topology/body.js';
import type { Edge, Vertex } from '../../../topology/edge.js';
import { Face } from '../../../topology/face.js';
import { wedgesAt } from '../../../topology/shells.js';
import { LEAST_LENGTH, withoutShortEdges } from './collapse.js';
import { list, logical, type Entities, type Ref } from './entities.js';
import { writeCurve, writeSurface } from './geometry.js';
import type { Tile } from './layout.js';
import { tilesOf } from './tiles.js';

/** No edge of more than this share of the solid's size is collapsed. */
const LEAST_SHARE = 1e-5;

/** STEP's solids are manifolds, so sheets that touch get edges and vertices of their own. */
export function writeSolids(out: Entities, whole: CurvedBody, accuracy: number): Ref[] {
  // A solid that is itself nearly that small keeps its detail, for a reader that can be told to scale it.
  const least = Math.min(LEAST_LENGTH, LEAST_SHARE * diagonalOf(whole.box));
  return solidsOf(whole).flatMap((shells) => {
    const [outer, ...inner] = shells.map((faces) => withoutShortEdges(new CurvedBody(faces, whole.resolution), least));
    const cavities = inner.filter(({ faces }) => faces.length > 0);
    const shellOf = (shell: CurvedBody, outwards: boolean): Ref => writeShell(out, tilesOf(shell), accuracy, outwards);
    if (outer.faces.length === 0) return [];
    if (cavities.length === 0) return out.item('MANIFOLD_SOLID_BREP', shellOf(outer, true));
    // A void is written as the solid that would fill it, and then turned inside out.
    const voids = cavities.map((shell) => out.item('ORIENTED_CLOSED_SHELL', '*', shellOf(shell, false), '.F.'));
    return out.item('BREP_WITH_VOIDS', shellOf(outer, true), list(voids));
  });
}

/** Each piece's outer shell, followed by its cavities. */
function solidsOf(body: CurvedBody): (readonly Face[])[][] {
  const shells = measuredShells(body).toSorted((a, b) => a.volume - b.volume);
  const solids = shells
    .filter(({ volume }) => volume >= 0)
    .map(({ faces }) => ({ outer: new CurvedBody(faces), shells: [faces] }));
  const hostOf = ({ faces }: MeasuredShell) =>
    solids.length === 1
      ? solids[0]
      : solids.find(({ outer }) => windingNumber(outer, faces[0].region.samplePoint(0)) > 0);
  for (const shell of shells) if (shell.volume < 0) hostOf(shell)?.shells.push(shell.faces);
  return solids.map((solid) => solid.shells);
}

function writeShell(out: Entities, tiles: readonly Tile[], accuracy: number, outwards: boolean): Ref {
  const edges = writeEdges(out, new CurvedBody(tiles.map(({ face }) => face)), accuracy);
  const faces = tiles.map((tile) => {
    const { face } = tile;
    const bounds = face.loops.map((loop) => {
      const coedges = loop.map(({ edge, sense }) =>
        out.item('ORIENTED_EDGE', '*', '*', edges(face).get(edge) ?? '$', logical(sense)),
      );
      return out.item('FACE_BOUND', out.item('EDGE_LOOP', list(coedges)), logical(outwards));
    });
    return out.item('ADVANCED_FACE', list(bounds), writeSurface(out, tile), logical(face.sense === outwards));
  });
  return out.item('CLOSED_SHELL', list(faces));
}

/** One STEP edge for each wedge of material, found by the faces on its two sides. */
function writeEdges(out: Entities, shell: CurvedBody, accuracy: number): (face: Face) => ReadonlyMap<Edge, Ref> {
  const vertexOf = memoised(({ point }: Vertex) => out.item('VERTEX_POINT', out.point(point)));
  const edgesOf = memoised<Face, Map<Edge, Ref>>(() => new Map());
  for (const [edge, coedges] of shell.coedges) {
    const curve = writeCurve(out, edge, accuracy);
    for (const wedge of wedgesAt(edge, coedges)) {
      const written = out.item('EDGE_CURVE', vertexOf(edge.start), vertexOf(edge.end), curve, '.T.');
      for (const { face } of wedge) edgesOf(face).set(edge, written);
    }
  }
  return edgesOf;
}
