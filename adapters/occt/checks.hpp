// Only for `brepfarm repro`, which copies these paragraphs as it does those of modelling.hpp.
#pragma once

#include <BRepExtrema_DistShapeShape.hxx>
#include <cmath>
#include <iomanip>
#include <string>

#include "mesh.hpp"

inline std::string sideOf(const Shape& shape, const Point& at, double reach) {
  const Shape vertex = BRepBuilderAPI_MakeVertex(point(at)).Vertex();
  for (const Shape& shell : parts(shape, TopAbs_SHELL)) {
    const BRepExtrema_DistShapeShape distance(vertex, shell);
    if (distance.IsDone() && distance.Value() < reach) return "on the boundary";
  }
  for (const Shape& solid : parts(shape, TopAbs_SOLID))
    if (BRepExtrema_DistShapeShape(vertex, solid).InnerSolution()) return "inside";
  return "outside";
}

// The edges that more triangles run along one way than the other.
inline int openEdges(const Mesh& mesh) {
  std::map<std::pair<Point, Point>, int> balance;
  for (const auto& triangle : mesh.triangles)
    for (int i = 0; i < 3; i++) {
      const Point from = mesh.vertices[triangle[i]], to = mesh.vertices[triangle[(i + 1) % 3]];
      balance[{from, to}]++, balance[{to, from}]--;
    }
  return std::count_if(balance.begin(), balance.end(), [](const auto& edge) { return edge.second > 0; });
}

inline double enclosedVolume(const Mesh& mesh) {
  double volume = 0;
  for (const auto& triangle : mesh.triangles) {
    const auto corner = [&](int i) { return gp_Vec(point(mesh.vertices[0]), point(mesh.vertices[triangle[i]])); };
    volume += corner(0).DotCross(corner(1), corner(2)) / 6;
  }
  return volume;
}

// 1 inside and 0 outside, from the solid angles of the triangles.
inline long windingNumber(const Mesh& mesh, const Point& at) {
  double halfAngles = 0;
  for (const auto& triangle : mesh.triangles) {
    const auto towards = [&](int i) { return gp_Vec(point(at), point(mesh.vertices[triangle[i]])); };
    const gp_Vec a = towards(0), b = towards(1), c = towards(2);
    const double la = a.Magnitude(), lb = b.Magnitude(), lc = c.Magnitude();
    halfAngles += std::atan2(a.DotCross(b, c), la * lb * lc + a.Dot(b) * lc + b.Dot(c) * la + c.Dot(a) * lb);
  }
  return std::lround(halfAngles / (2 * M_PI));
}
