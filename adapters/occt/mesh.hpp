// The mesh of a shape. Its paragraphs are copied as those of modelling.hpp are.
#pragma once

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <NCollection_DataMap.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopTools_ShapeMapHasher.hxx>

#include "modelling.hpp"

struct Mesh {
  std::vector<Point> vertices;
  std::vector<std::array<int, 3>> triangles;
  double deflection;
  // A face that the mesher gives up on leaves a hole, as it does in the files that users export.
  bool isComplete = true;
};

// Faces are meshed apart. They are joined here along the edges that they share, so that the mesh is closed exactly when
// the B-rep is, whatever the gaps between their coordinates.
inline Mesh joinedFaces(const Shape& shape, double deflection) {
  Mesh apart{{}, {}, deflection};
  std::vector<int> parents;
  const auto root = [&](int node) {
    while (parents[node] != node) node = parents[node] = parents[parents[node]];
    return node;
  };
  NCollection_DataMap<Shape, std::vector<int>, TopTools_ShapeMapHasher> firstNodes;
  for (const Shape& face : parts(shape, TopAbs_FACE)) {
    TopLoc_Location location;
    const auto triangulation = BRep_Tool::Triangulation(TopoDS::Face(face), location);
    apart.isComplete &= !triangulation.IsNull();
    if (triangulation.IsNull()) continue;
    apart.deflection = std::max(apart.deflection, triangulation->Deflection());
    const int base = static_cast<int>(parents.size()) - 1;
    for (int i = 1; i <= triangulation->NbNodes(); i++) {
      const gp_Pnt node = triangulation->Node(i).Transformed(location.Transformation());
      apart.vertices.push_back({node.X(), node.Y(), node.Z()});
      parents.push_back(base + i);
    }
    for (int i = 1, a, b, c; i <= triangulation->NbTriangles(); i++) {
      triangulation->Triangle(i).Get(a, b, c);
      if (face.Orientation() == TopAbs_REVERSED) std::swap(b, c);
      apart.triangles.push_back({base + a, base + b, base + c});
    }
    for (const Shape& edge : parts(face, TopAbs_EDGE)) {
      const auto polygon = BRep_Tool::PolygonOnTriangulation(TopoDS::Edge(edge), triangulation, location);
      if (polygon.IsNull()) continue;
      std::vector<int> nodes;
      for (int i = 1; i <= polygon->NbNodes(); i++) nodes.push_back(base + polygon->Node(i));
      if (!firstNodes.IsBound(edge)) firstNodes.Bind(edge, nodes);
      // At a pole or an apex, a whole edge is one point.
      const auto earlier = BRep_Tool::Degenerated(TopoDS::Edge(edge)) ? std::vector(nodes.size(), nodes[0]) : firstNodes(edge);
      if (earlier.size() != nodes.size()) continue;
      for (size_t i = 0; i < nodes.size(); i++) parents[root(nodes[i])] = root(earlier[i]);
    }
  }
  Mesh joined{{}, {}, apart.deflection, apart.isComplete};
  std::map<int, int> numbers;
  for (auto triangle : apart.triangles) {
    for (int& corner : triangle) corner = root(corner);
    if (std::set(triangle.begin(), triangle.end()).size() < 3) continue;
    for (int& corner : triangle) {
      if (numbers.emplace(corner, numbers.size()).second) joined.vertices.push_back(apart.vertices[corner]);
      corner = numbers[corner];
    }
    joined.triangles.push_back(triangle);
  }
  return joined;
}

// The mesher gives up on a face whose edges come so close that their chords cross, so finer chords are tried too.
inline Mesh meshOf(const Shape& shape) {
  Bnd_Box bounds;
  BRepBndLib::Add(shape, bounds, false);
  Mesh mesh;
  for (double fineness : {1, 7, 50}) {
    const double chord = std::max(1e-3 * std::sqrt(bounds.SquareExtent()) / fineness, 1e-7);
    BRepTools::Clean(shape, true);
    BRepMesh_IncrementalMesh(shape, chord, false, 0.35 / std::sqrt(fineness), false);
    mesh = joinedFaces(shape, chord);
    if (mesh.isComplete) break;
  }
  return mesh;
}
