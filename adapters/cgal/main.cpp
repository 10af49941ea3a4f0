// CGAL on the farm: corefinement of triangle meshes, with exact constructions. A surface mesh cannot hold solids that
// meet along an edge, so it refuses those results.
#include <CGAL/Exact_predicates_exact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/corefinement.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Surface_mesh.h>

#include "../protocol.hpp"

namespace pmp = CGAL::Polygon_mesh_processing;
using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;
using Mesh = CGAL::Surface_mesh<Kernel::Point_3>;

// The Booleans are exact, but the operands' corners and matrices come rounded, and so does the result's mesh. This is
// the share of the largest coordinate that is declared for that.
constexpr double rounding = 1e-14;

Mesh polyhedron(const json& step) {
  std::vector<Kernel::Point_3> points;
  for (const json& p : step["vertices"]) points.emplace_back(p[0].get<double>(), p[1].get<double>(), p[2].get<double>());
  std::vector<std::vector<size_t>> triangles = step["triangles"];
  // This doubles the vertices at which several sheets meet.
  pmp::orient_polygon_soup(points, triangles);
  Mesh mesh;
  pmp::polygon_soup_to_polygon_mesh(points, triangles, mesh);
  return mesh;
}

// Corefinement changes its operands, and a step may be used again, so these are copies.
Mesh combine(const std::string& type, Mesh a, Mesh b) {
  if (a.is_empty()) return type == "union" ? b : a;
  if (b.is_empty()) return type == "intersection" ? b : a;
  // The manual demands this of each operand, and promises nothing otherwise.
  if (pmp::does_self_intersect(a) || pmp::does_self_intersect(b)) throw Refusal("an operand touches or crosses itself");
  Mesh result;
  const bool manifold = type == "union"          ? pmp::corefine_and_compute_union(a, b, result)
                        : type == "intersection" ? pmp::corefine_and_compute_intersection(a, b, result)
                                                 : pmp::corefine_and_compute_difference(a, b, result);
  if (!manifold) throw Refusal("the " + type + " is not manifold");
  result.collect_garbage();
  return result;
}

void transform(Mesh& mesh, const std::array<double, 12>& m) {
  const Kernel::Aff_transformation_3 map(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11]);
  for (const auto vertex : mesh.vertices()) mesh.point(vertex) = map(mesh.point(vertex));
  if (map.is_odd()) pmp::reverse_face_orientations(mesh);
}

double largestCoordinate(const Mesh& mesh) {
  double largest = 0;
  for (const auto vertex : mesh.vertices())
    for (int axis : {0, 1, 2}) largest = std::max(largest, std::abs(CGAL::to_double(mesh.point(vertex).approx()[axis])));
  return largest;
}

json answer(const json& question) {
  const Stopwatch clock;
  std::vector<Mesh> made;
  double reach = 0;
  for (const json& step : question["steps"]) {
    const std::vector<size_t> of = step.value("of", std::vector<size_t>());
    Mesh mesh = of.empty() ? polyhedron(step) : made[of[0]];
    for (size_t i = 1; i < of.size(); i++) mesh = combine(step["type"], mesh, made[of[i]]);
    transform(mesh, step["matrix"]);
    reach = std::max(reach, largestCoordinate(mesh));
    made.push_back(mesh);
  }
  const Mesh& result = made.back();
  json vertices = json::array(), triangles = json::array();
  for (const auto vertex : result.vertices()) {
    // A lazy number's own conversion is only as good as its interval.
    const auto& p = CGAL::exact(result.point(vertex));
    vertices.push_back({CGAL::to_double(p.x()), CGAL::to_double(p.y()), CGAL::to_double(p.z())});
  }
  const double ms = clock.ms();
  for (const auto face : result.faces()) {
    triangles.push_back(json::array());
    for (const auto corner : CGAL::vertices_around_face(result.halfedge(face), result)) triangles.back().push_back(corner.idx());
  }
  return {{"status", "ok"}, {"vertices", vertices}, {"triangles", triangles}, {"tolerance", rounding * reach}, {"ms", ms}};
}

int main() {
  return serve({{"ask", "plain"}, {"version", "CGAL " CGAL_VERSION_STR}, {"shapes", json::array({"polyhedron"})}}, answer);
}
