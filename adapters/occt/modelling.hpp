// Solids and Booleans in Open CASCADE 7.6 to 8.0. `brepfarm repro` copies the paragraphs that a case needs from here and
// from mesh.hpp, so each is one definition with no blank line in it, and uses only those above it.
#pragma once

#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <GC_MakeArcOfCircle.hxx>
#include <GProp_GProps.hxx>
#include <Geom_BSplineSurface.hxx>
#include <STEPControl_Reader.hxx>
#include <ShapeFix_Solid.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shape.hxx>
#include <algorithm>
#include <array>
#include <gp_Pln.hxx>
#include <map>
#include <set>
#include <sstream>
#include <vector>

using Shape = TopoDS_Shape;

using Point = std::array<double, 3>;

inline gp_Pnt point(const Point& p) { return {p[0], p[1], p[2]}; }

inline std::vector<Shape> parts(const Shape& shape, TopAbs_ShapeEnum type) {
  std::vector<Shape> found;
  for (TopExp_Explorer each(shape, type); each.More(); each.Next()) found.push_back(each.Current());
  return found;
}

inline Shape moved(const Shape& shape, const std::array<double, 12>& m) {
  gp_Trsf map;
  map.SetValues(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11]);
  return BRepBuilderAPI_Transform(shape, map, true).Shape();
}

inline Shape planarFace(const gp_Pln& plane, const std::vector<TopoDS_Wire>& wires) {
  BRepBuilderAPI_MakeFace builder(plane, wires[0], false);
  for (size_t hole = 1; hole < wires.size(); hole++) builder.Add(wires[hole]);
  return builder.Shape();
}

// Rings of sides. A side is its two ends, or for an arc its start, a point on the way, and its end.
using Profile = std::vector<std::vector<std::vector<std::array<double, 2>>>>;

inline Shape profileFace(const Profile& profile, const gp_Vec& x, const gp_Vec& y) {
  const auto place = [&](const std::array<double, 2>& p) { return gp_Pnt((p[0] * x + p[1] * y).XYZ()); };
  std::vector<TopoDS_Wire> wires;
  for (const auto& ring : profile) {
    BRepBuilderAPI_MakeWire wire;
    for (const auto& side : ring) {
      const gp_Pnt start = place(side.front()), end = place(side.back());
      if (side.size() == 2) wire.Add(BRepBuilderAPI_MakeEdge(start, end).Edge());
      else wire.Add(BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(start, place(side[1]), end).Value()).Edge());
    }
    wires.push_back(wire.Wire());
  }
  return planarFace(gp_Pln(gp::Origin(), x.Crossed(y)), wires);
}

inline Shape extrusion(const Profile& profile, double height) {
  return BRepPrimAPI_MakePrism(profileFace(profile, gp::DX(), gp::DY()), gp_Vec(0, 0, height), true).Shape();
}

inline Shape revolution(const Profile& profile, double degrees) {
  return BRepPrimAPI_MakeRevol(profileFace(profile, gp::DX(), gp::DZ()), gp::OZ(), degrees / 180 * M_PI, true).Shape();
}

// Turns each shell the right way, and sorts several into solids and their cavities.
inline Shape fixedSolid(const TopoDS_Solid& solid) {
  ShapeFix_Solid fixer(solid);
  fixer.Perform();
  return fixer.Shape();
}

// Each face is rings of vertex indices: the outer one, counter-clockwise from outside, and then its holes.
using Faces = std::vector<std::vector<std::vector<int>>>;

inline bool isConnected(const Faces& faces) {
  std::map<std::pair<int, int>, size_t> faceAt;
  for (size_t face = 0; face < faces.size(); face++)
    for (const auto& ring : faces[face])
      for (size_t i = 0; i < ring.size(); i++) faceAt[{ring[i], ring[(i + 1) % ring.size()]}] = face;
  std::vector<size_t> queue{0};
  std::set<size_t> reached{0};
  for (size_t next = 0; next < queue.size(); next++)
    for (const auto& ring : faces[queue[next]])
      for (size_t i = 0; i < ring.size(); i++) {
        const size_t neighbour = faceAt[{ring[(i + 1) % ring.size()], ring[i]}];
        if (reached.insert(neighbour).second) queue.push_back(neighbour);
      }
  return reached.size() == faces.size();
}

// Faces share their edges and vertices from the start, so nothing is left to sewing and its tolerance.
inline Shape polyhedron(const std::vector<Point>& points, const Faces& faces) {
  std::vector<TopoDS_Vertex> vertices;
  for (const Point& p : points) vertices.push_back(BRepBuilderAPI_MakeVertex(point(p)).Vertex());
  std::map<std::pair<int, int>, TopoDS_Edge> edges;
  const auto edge = [&](int from, int to) {
    if (edges.count({to, from})) return TopoDS_Edge(TopoDS::Edge(edges[{to, from}].Reversed()));
    return edges.emplace(std::pair(from, to), BRepBuilderAPI_MakeEdge(vertices[from], vertices[to]).Edge()).first->second;
  };
  BRep_Builder builder;
  TopoDS_Shell shell;
  builder.MakeShell(shell);
  for (const auto& rings : faces) {
    const gp_Pnt origin = point(points[rings[0][0]]);
    gp_Vec normal(0, 0, 0);
    for (size_t i = 2; i < rings[0].size(); i++)
      normal += gp_Vec(origin, point(points[rings[0][i - 1]])).Crossed(gp_Vec(origin, point(points[rings[0][i]])));
    if (normal.Magnitude() == 0) continue;
    std::vector<TopoDS_Wire> wires;
    for (const auto& ring : rings) {
      BRepBuilderAPI_MakeWire wire;
      for (size_t i = 0; i < ring.size(); i++) wire.Add(edge(ring[(i + ring.size() - 1) % ring.size()], ring[i]));
      wires.push_back(wire.Wire());
    }
    builder.Add(shell, planarFace(gp_Pln(origin, normal / normal.Magnitude()), wires));
  }
  shell.Closed(true);
  const TopoDS_Solid solid = BRepBuilderAPI_MakeSolid(shell).Solid();
  return isConnected(faces) ? Shape(solid) : fixedSolid(solid);
}

struct Patch {
  std::vector<std::vector<Point>> points;
  std::vector<std::vector<double>> weights;
  std::array<int, 2> degree;
  std::array<std::vector<double>, 2> knots;
};

inline Shape patchFace(const Patch& patch) {
  const int rows = patch.points.size(), columns = patch.points[0].size();
  NCollection_Array2<gp_Pnt> poles(1, rows, 1, columns);
  NCollection_Array2<double> weights(1, rows, 1, columns);
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) {
      poles(i + 1, j + 1) = point(patch.points[i][j]);
      weights(i + 1, j + 1) = patch.weights[i][j];
    }
  NCollection_Array1<double> knots[2];
  NCollection_Array1<int> repeats[2];
  for (int axis : {0, 1}) {
    std::map<double, int> counts;
    for (double knot : patch.knots[axis]) counts[knot]++;
    int at = 0, size = counts.size();
    knots[axis].Resize(1, size, false);
    repeats[axis].Resize(1, size, false);
    for (const auto& [knot, count] : counts) knots[axis](++at) = knot, repeats[axis](at) = count;
  }
  const opencascade::handle<Geom_Surface> surface =
      new Geom_BSplineSurface(poles, weights, knots[0], knots[1], repeats[0], repeats[1], patch.degree[0], patch.degree[1]);
  return BRepBuilderAPI_MakeFace(surface, 1e-7).Shape();
}

inline Shape sewn(const std::vector<Patch>& patches) {
  BRepBuilderAPI_Sewing sewing(1e-7);
  for (const Patch& patch : patches) sewing.Add(patchFace(patch));
  sewing.Perform();
  BRep_Builder builder;
  std::vector<Shape> shells = parts(sewing.SewedShape(), TopAbs_SHELL);
  // One patch that closes on itself comes back as a bare face.
  if (shells.empty()) {
    if (patches.size() > 1) throw Standard_Failure("the patches could not be sewn");
    TopoDS_Shell shell;
    builder.MakeShell(shell);
    builder.Add(shell, parts(sewing.SewedShape(), TopAbs_FACE).at(0));
    shells.push_back(shell);
  }
  TopoDS_Solid solid;
  builder.MakeSolid(solid);
  for (const Shape& shell : shells) builder.Add(solid, shell);
  return fixedSolid(solid);
}

struct Settings {
  // Added to the tolerances of the operands.
  double fuzzy;
  // Whether faces on one surface are merged after each Boolean.
  bool simplify;
};

inline bool isEmpty(const Shape& shape) { return !TopExp_Explorer(shape, TopAbs_SOLID).More(); }

// Merging the pieces of a whole torus or sphere leaves a face with no wire, which ShapeFix_Solid gives back.
inline Shape withFacesBounded(const Shape& shape) {
  const auto lacksWire = [](const Shape& part) {
    const std::vector<Shape> faces = parts(part, TopAbs_FACE);
    return std::any_of(faces.begin(), faces.end(), [](const Shape& face) { return parts(face, TopAbs_WIRE).empty(); });
  };
  if (!lacksWire(shape)) return shape;
  BRep_Builder builder;
  TopoDS_Compound mended;
  builder.MakeCompound(mended);
  for (const Shape& solid : parts(shape, TopAbs_SOLID))
    builder.Add(mended, lacksWire(solid) ? fixedSolid(TopoDS::Solid(solid)) : solid);
  return mended;
}

inline Shape combine(BOPAlgo_Operation operation, const std::vector<Shape>& operands, Settings settings) {
  // Given several tools, a common would take their union.
  if (operation == BOPAlgo_COMMON && operands.size() > 2)
    return combine(operation, {combine(operation, {operands.begin(), operands.end() - 1}, settings), operands.back()}, settings);
  NCollection_List<Shape> objects, tools;
  for (const Shape& operand : operands) {
    if (!isEmpty(operand)) (objects.IsEmpty() ? objects : tools).Append(operand);
    else if (operation == BOPAlgo_COMMON || (operation == BOPAlgo_CUT && objects.IsEmpty())) return operand;
  }
  if (tools.IsEmpty()) return objects.IsEmpty() ? operands[0] : objects.First();
  BRepAlgoAPI_BooleanOperation builder;
  builder.SetOperation(operation);
  builder.SetArguments(objects);
  builder.SetTools(tools);
  builder.SetNonDestructive(true);
  builder.SetToFillHistory(false);
  builder.SetFuzzyValue(settings.fuzzy);
  builder.Build();
  if (builder.HasErrors()) throw Standard_Failure("the Boolean reported an error");
  if (!settings.simplify) return builder.Shape();
  builder.SimplifyResult();
  return withFacesBounded(builder.Shape());
}

// One placed solid of a STEP file, counted from 1, or for 0 the union of all.
inline Shape stepPart(const std::string& text, size_t body, Settings settings) {
  STEPControl_Reader reader;
  std::istringstream stream(text);
  if (reader.ReadStream("part", stream) != IFSelect_RetDone || reader.TransferRoots() == 0)
    throw Standard_Failure("cannot read the STEP part");
  const std::vector<Shape> solids = parts(reader.OneShape(), TopAbs_SOLID);
  if (solids.size() < std::max<size_t>(body, 1)) throw Standard_Failure("cannot read the STEP part: it has too few solids");
  return body > 0 ? solids[body - 1] : combine(BOPAlgo_FUSE, solids, settings);
}

inline GProp_GProps volumeProperties(const Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, 1e-9);
  return properties;
}

inline GProp_GProps surfaceProperties(const Shape& shape) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(shape, properties, 1e-9);
  return properties;
}
