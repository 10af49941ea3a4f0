import { CaseError } from './errors.js';
import type { Point } from './fields.js';

interface IndexedFaces {
  vertices: readonly Point[];
  faces: readonly (readonly number[])[];
}

/** Refuses faces that do not enclose a solid. Vertices at the same place count as one. */
export function checkPolyhedron({ vertices, faces }: IndexedFaces): void {
  faces.forEach((face, index) => {
    const corner = face.findIndex((vertex) => vertex >= vertices.length);
    if (corner < 0) return;
    const problem = `there is no vertex ${face[corner]}: the ${vertices.length} vertices are numbered from 0`;
    throw new CaseError(problem, ['faces', index, corner]);
  });
  checkClosed({ vertices, faces });
  const volume = signedVolume({ vertices, faces });
  if (volume < 0) {
    throw new CaseError('the polyhedron is inside out: faces must run counter-clockwise seen from outside', ['faces']);
  }
  if (volume === 0) throw new CaseError('the polyhedron encloses no volume', ['faces']);
}

function checkClosed({ vertices, faces }: IndexedFaces): void {
  const firstAt = new Map<string, number>();
  const welded = vertices.map((vertex, index) => {
    const key = vertex.join();
    if (!firstAt.has(key)) firstAt.set(key, index);
    return firstAt.get(key) ?? index;
  });
  const edgeKey = (from: number, to: number) => welded[from] * vertices.length + welded[to];
  const uses = new Map<number, number>();
  const eachEdge = (visit: (from: number, to: number, face: number) => void) =>
    faces.forEach((face, index) => face.forEach((from, i) => visit(from, face[(i + 1) % face.length], index)));
  eachEdge((from, to) => uses.set(edgeKey(from, to), (uses.get(edgeKey(from, to)) ?? 0) + 1));
  eachEdge((from, to, face) => {
    const surplus = (uses.get(edgeKey(from, to)) ?? 0) - (uses.get(edgeKey(to, from)) ?? 0);
    if (surplus <= 0) return;
    const edge = `the edge from vertex ${from} to vertex ${to}`;
    const problem =
      surplus % 2 === 1
        ? `the polyhedron is open: no face lies on the other side of ${edge}`
        : `the faces are not consistently oriented: two of them run the same way along ${edge}`;
    throw new CaseError(problem, ['faces', face]);
  });
}

function signedVolume({ vertices, faces }: IndexedFaces): number {
  let sum = 0;
  const origin = vertices[faces[0][0]];
  for (const face of faces) {
    const corners = face.map((vertex) => vertices[vertex].map((x, axis) => x - origin[axis]));
    for (let i = 2; i < corners.length; i++) {
      const [a, b, c] = [corners[0], corners[i - 1], corners[i]];
      sum +=
        a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
    }
  }
  return sum / 6;
}
