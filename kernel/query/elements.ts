import { memoised } from '../math/collections.js';
import type { Vec3 } from '../math/vec3.js';
import type { Polyhedron } from '../polyhedra/polyhedron.js';
import { CurvedBody } from '../topology/body.js';
import { Brep, type BrepEdge, type BrepFace, type BrepShell, type BrepVertex } from '../topology/brep/index.js';
import type { LazyHistory } from '../topology/history.js';
import { polygonsOf } from '../topology/polygons.js';
import type { Solid } from '../topology/solid.js';
import { windingNumber } from './curved/membership.js';
import { leastAccuracyOf } from './curved/validate.js';

/** An editable copy of a solid. Its faces and edges are numbered as in `facesOf` and `edgesOf`. */
export function brepOf(solid: Solid): Brep {
  const { body, making } = solid;
  if (body.kind === 'planar') return Brep.fromPolygons(polygonsOf(solid), fitting(solid, body.polyhedron));
  const bodyOf = memoised(
    (shell: BrepShell) =>
      new CurvedBody(
        shell.faces().map(({ id }) => body.faces[id]),
        body.resolution,
      ),
  );
  return Brep.fromFaces({
    body,
    accuracy: leastAccuracyOf(body),
    encloses: (shell: BrepShell, point: Vec3) => windingNumber(bodyOf(shell), point) !== 0,
    sources: making?.faceSources?.map((sources) => sources.at(0)),
    history: solid.history ?? (() => undefined),
  });
}

/** A transform that takes a polyhedron's detail below rounding has it made anew, with other faces than its history lists. */
function fitting({ history, making }: Solid, polyhedron: Polyhedron): LazyHistory {
  let fits: boolean | undefined;
  return () => {
    const found = history?.();
    if (!found || !making) return undefined;
    fits ??=
      found.faces.length === polyhedron.faceCount &&
      found.faces.every(([{ operand, face }], i) => making.firstFaces[operand] + face === polyhedron.sources[i]);
    return fits ? found : undefined;
  };
}

/** No caller gets these B-reps themselves, so none can edit them. */
const linked = new WeakMap<Solid, Brep>();

function linkedOf(solid: Solid): Brep {
  const brep = linked.get(solid) ?? brepOf(solid);
  linked.set(solid, brep);
  return brep;
}

/** A solid's maximal faces. Each call gives the same objects, and each one's `id` is its place in the list. */
export const facesOf = (solid: Solid): BrepFace[] => linkedOf(solid).faces();

/** Likewise its edges. There are no seams. */
export const edgesOf = (solid: Solid): BrepEdge[] => linkedOf(solid).edges();

export const verticesOf = (solid: Solid): BrepVertex[] => linkedOf(solid).vertices();
