// Open CASCADE on the farm. With --simplify it merges faces after each Boolean.
#include <STEPControl_Writer.hxx>
#include <Standard_Version.hxx>
#include <filesystem>
#include <fstream>

#include "../protocol.hpp"
#include "mesh.hpp"

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Patch, points, weights, degree, knots)

// What Open CASCADE promises at best, whatever the size of the model.
constexpr double confusion = 1e-7;

Profile profileOf(const json& step) {
  Profile profile;
  for (const json& ring : step["profile"]) {
    profile.emplace_back();
    for (const json& side : ring) {
      auto& points = profile.back().emplace_back();
      for (const char* key : {"from", "through", "to"})
        if (side.contains(key)) points.push_back(side[key]);
    }
  }
  return profile;
}

Shape make(const json& step, const std::vector<Shape>& made, Settings settings) {
  const std::string type = step["type"];
  const auto number = [&](const char* key) { return step[key].get<double>(); };
  if (type == "box") return BRepPrimAPI_MakeBox(point(step["min"]), point(step["max"])).Shape();
  if (type == "cylinder") return BRepPrimAPI_MakeCylinder(number("radius"), number("height")).Shape();
  if (type == "cone") return BRepPrimAPI_MakeCone(number("radius1"), number("radius2"), number("height")).Shape();
  if (type == "sphere") return BRepPrimAPI_MakeSphere(number("radius")).Shape();
  if (type == "torus") return BRepPrimAPI_MakeTorus(number("major"), number("minor")).Shape();
  if (type == "extrude") return extrusion(profileOf(step), number("height"));
  if (type == "revolve") return revolution(profileOf(step), number("degrees"));
  if (type == "polyhedron") return polyhedron(step["vertices"], step["faces"]);
  if (type == "nurbs") return sewn(step["patches"]);
  if (type == "step") return stepPart(step["text"], step.value("body", 0), settings);
  std::vector<Shape> operands;
  for (size_t index : step["of"]) operands.push_back(made[index]);
  if (type == "copy") return operands[0];
  return combine(type == "union" ? BOPAlgo_FUSE : type == "intersection" ? BOPAlgo_COMMON : BOPAlgo_CUT, operands, settings);
}

Shape evaluate(const json& steps, Settings settings) {
  const json identity = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  std::vector<Shape> made;
  for (const json& step : steps) {
    const Shape shape = make(step, made, settings);
    made.push_back(step["matrix"] == identity ? shape : moved(shape, step["matrix"]));
  }
  return made.back();
}

// Before 7.7 the writer takes only a file's name.
std::string stepText(const Shape& shape) {
  std::string path = std::filesystem::temp_directory_path() / "brepfarm-occt-XXXXXX";
  close(mkstemp(path.data()));
  STEPControl_Writer writer;
  std::ostringstream text;
  if (writer.Transfer(shape, STEPControl_AsIs) == IFSelect_RetDone && writer.Write(path.c_str()) == IFSelect_RetDone)
    text << std::ifstream(path).rdbuf();
  std::filesystem::remove(path);
  if (text.str().empty()) throw Standard_Failure("the result could not be written as STEP");
  return text.str();
}

json answer(const json& question, bool simplify) {
  const std::string upTo = question.value("upTo", "meshing");
  const Settings settings{question.value("tolerance", 0.0), simplify && upTo != "boolean"};
  const Stopwatch clock;
  const Shape result = evaluate(question["steps"], settings);
  json reply = {{"status", "ok"}, {"ms", clock.ms()}, {"tolerance", confusion + settings.fuzzy}};
  if (isEmpty(result)) return reply;

  reply["valid"] = BRepCheck_Analyzer(result).IsValid();
  // Tolerances grow in a Boolean, and those of vertices are the largest.
  reply["tolerance"] = std::max(confusion, BRep_Tool::MaxTolerance(result, TopAbs_VERTEX)) + settings.fuzzy;
  if (upTo != "meshing") {
    reply["step"] = stepText(result);
    return reply;
  }
  // These can be wrong for a right solid, so they do not go with the B-rep. The centroid often is, and is never given.
  reply["volume"] = volumeProperties(result).Mass();
  reply["area"] = surfaceProperties(result).Mass();
  reply["solids"] = parts(result, TopAbs_SOLID).size();
  const Mesh mesh = meshOf(result);
  reply["vertices"] = mesh.vertices;
  reply["triangles"] = mesh.triangles;
  // The chord is an aim, and what was reached is measured only at the middles of triangles and edges.
  reply["chordTolerance"] = 2 * mesh.deflection;
  return reply;
}

int main(int count, char** arguments) {
  const bool simplify = count == 2 && std::string(arguments[1]) == "--simplify";
  if (count > 1 && !simplify) return std::cerr << "usage: occt-adapter [--simplify]\n", 2;
  const json greeting = {
      {"ask", "plain"},
      {"version", "Open CASCADE " OCC_VERSION_COMPLETE},
      {"shapes", {"box", "cylinder", "cone", "sphere", "torus", "extrude", "revolve", "polyhedron", "nurbs", "step"}},
      {"stretch", false},
      {"stages", simplify ? json::array({"clean-up", "meshing"}) : json::array({"meshing"})},
  };
  return serve(greeting, [&](const json& question) {
    try {
      return answer(question, simplify);
    } catch (const Standard_Failure& failure) {
      // An exception is Open CASCADE's way of saying that it cannot. Only 7.x begins it with its own address.
      std::ostringstream words;
      words << failure;
      const std::string reason = words.str();
      throw Refusal(reason.rfind("0x", 0) == 0 ? reason.substr(reason.find_first_not_of(": ", reason.find(' '))) : reason);
    }
  });
}
