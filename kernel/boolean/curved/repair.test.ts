import { describe, expect, it } from 'vitest';
import { curvedBodyOf } from '../../build/curved/convert.js';
import { box, measure, RefusalError, Solid, sphere, union, type Vec3 } from '../../index.js';
import { distance } from '../../math/vec3.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { intersectionGraph, resolve } from './combine.js';
import { Link, type IntersectionGraph, type GraphNode } from './graph.js';
import { repairGraph } from './repair.js';
import { expectSolid, rod, X } from './testing/solids.js';

const TOLERANCE = 1e-8;
const block = box([-2, -2, -2], [2, 2, 0]);

const graphOf = (a: Solid, b: Solid) => intersectionGraph(curvedBodyOf(a), curvedBodyOf(b), TOLERANCE);

const sectionsOf = (graph: IntersectionGraph) => [...new Set(graph.faces[0].flatMap((face) => face.cuts))];

function nodeBeside(graph: IntersectionGraph, link: Link, point: Vec3): GraphNode {
  const node = graph.addNode(new Vertex(point));
  for (const face of link.cuts) node.enter(face);
  return node;
}

describe('repair of the intersection graph', () => {
  it('closes a gap between two curves', () => {
    const ball = sphere({ radius: 1 }).translate([2, 0, 0]);
    const broken = () => {
      const graph = graphOf(block, ball);
      const [link] = sectionsOf(graph);
      const { curve, t0, t1, start } = link.edge;
      const short = nodeBeside(graph, link, curve.point(t1 - 2 * TOLERANCE));
      link.end.links.splice(link.end.links.indexOf(link), 1);
      short.links.push(link);
      link.end = short;
      link.edge = new Edge(curve, t0, t1 - 2 * TOLERANCE, start, short.vertex);
      return graph;
    };
    expect(() => resolve('difference', broken())).toThrow(RefusalError);
    const graph = broken();
    expect(repairGraph(graph)).toEqual({ gaps: 1, spurs: 0, strays: 0 });
    expectSolid(new Solid(resolve('difference', graph).body), {
      volume: 32 - Math.PI / 3,
      faces: 7,
      edges: 15,
      within: 1e-8,
    });
  });

  it('collapses a short edge where faces only touch', () => {
    const broken = () => {
      const graph = graphOf(block, sphere({ radius: 1 }).translate([0, 0, 1]));
      const touch = graph.nodes.find(({ point }) => distance(point, [0, 0, 0]) < TOLERANCE)!;
      const end = graph.addNode(new Vertex([2e-5, 0, 0]));
      const link = new Link(Edge.straight(touch.vertex, end.vertex), touch, end);
      for (const face of touch.faces) {
        end.enter(face);
        link.cut(face);
      }
      return graph;
    };
    expect(sectionsOf(broken())).toHaveLength(1);
    const graph = broken();
    expect(repairGraph(graph)).toEqual({ gaps: 0, spurs: 1, strays: 0 });
    expectSolid(new Solid(resolve('union', graph).body), {
      volume: 32 + (4 * Math.PI) / 3,
      solids: 2,
      faces: 7,
      edges: 12,
    });
  });

  it('takes strayed vertices back to the corner that the curve should pass', () => {
    // The sphere misses the corner by more than the tolerance, so its curve crosses all three edges beside it.
    const centre: Vec3 = [1, 1.2, -0.9];
    const ball = sphere({ radius: distance(centre, [2, 2, 0]) - 1.5 * TOLERANCE }).translate(centre);
    const shortest = (graph: IntersectionGraph) =>
      Math.min(
        ...[...resolve('intersection', graph).body.coedges.keys()].map((edge) => distance(edge.at(0), edge.at(0.5))),
      );
    expect(shortest(graphOf(block, ball))).toBeLessThan(10 * TOLERANCE);
    const graph = graphOf(block, ball);
    expect(repairGraph(graph)).toEqual({ gaps: 0, spurs: 0, strays: 1 });
    expect(shortest(graph)).toBeGreaterThan(0.1);
    expectSolid(new Solid(resolve('union', graph).body), {
      volume: measure(union(block, ball)).volume,
      solids: 1,
      within: 1e-8,
    });
  });

  it('keeps a shallow groove, though its edges are shorter than those that were collapsed', () => {
    const [depth, length] = [4 * TOLERANCE, 1e-5];
    const graph = graphOf(
      box([-2, 0, -2], [2, length, 0]),
      rod(0.01, 6)
        .rotate(X, 90)
        .translate([0, 0, 0.01 - depth]),
    );
    expect(sectionsOf(graph)).toHaveLength(4);
    expect(repairGraph(graph)).toEqual({ gaps: 0, spurs: 0, strays: 0 });
    expectSolid(new Solid(resolve('intersection', graph).body), {
      volume: (4 / 3) * length * depth * Math.sqrt(0.02 * depth),
      solids: 1,
      within: 1e-5,
    });
  });
});
