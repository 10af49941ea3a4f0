// A kernel for tests, which compiles at once. It intersects upright boxes, and has the bugs that it is built with.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

namespace boxes {

struct Box {
  double low[3], high[3];
};

#ifdef OVERFLOW
const int room = 3;
#else
const int room = 1000;
#endif

int readBoxes(const char* line, Box* boxes) {
  int count = 0;
  for (const char* at = line; (at = strstr(at, "\"min\"")); at++) {
    Box box;
    sscanf(at, "\"min\":[%lf,%lf,%lf],\"max\":[%lf,%lf,%lf]", box.low, box.low + 1, box.low + 2, box.high, box.high + 1, box.high + 2);
    boxes[count++] = box;
  }
  return count;
}

bool clip(Box& box, const Box& other) {
  bool isLeft = true;
  for (int axis = 0; axis < 3; axis++) {
    if (other.low[axis] > box.low[axis]) box.low[axis] = other.low[axis];
    if (other.high[axis] < box.high[axis]) box.high[axis] = other.high[axis];
    isLeft &= box.low[axis] < box.high[axis];
  }
  return isLeft;
}

void writeEmpty(Box* boxes) {
#ifdef AFTER_FREE
  free(boxes);
  boxes->low[0] = 0;
#endif
  puts("{\"status\":\"ok\"}");
}

void writeBox(const Box& box) {
#ifdef WARNING
  fprintf(stderr, "%d cells\n", (int)box.high[0] * 1000000);
#endif
  printf("{\"status\":\"ok\",\"tolerance\":1e-9,\"vertices\":[");
  for (int corner = 0; corner < 8; corner++) {
    const auto at = [&](int axis) { return (corner >> axis & 1 ? box.high : box.low)[axis]; };
    printf("%s[%.17g,%.17g,%.17g]", corner ? "," : "", at(0), at(1), at(2));
  }
  puts("],\"triangles\":[[0,2,1],[1,2,3],[4,5,6],[5,7,6],[0,1,4],[1,5,4],[2,6,3],[3,6,7],[0,4,2],[2,4,6],[1,3,5],[3,7,5]]}");
}

bool isSupported(const char* line) {
  const char identity[] = "\"matrix\":[1,0,0,0,0,1,0,0,0,0,1,0]";
  for (const char* at = line; (at = strstr(at, "\"matrix\"")); at++)
    if (strncmp(at, identity, sizeof identity - 1)) return false;
  return !strstr(line, "\"union\"") && !strstr(line, "\"difference\"");
}

void answer(const char* line) {
  Box* boxes = (Box*)malloc(room * sizeof(Box));
  int count = readBoxes(line, boxes);
#ifdef THIRD_IGNORED
  if (count > 2) count = 2;
#endif
  bool isLeft = true;
  for (int i = 1; i < count; i++) isLeft &= clip(boxes[0], boxes[i]);
  if (isLeft) writeBox(boxes[0]);
  else writeEmpty(boxes);
  free(boxes);
}

}  // namespace boxes

int main() {
  char* line = nullptr;
  for (size_t size = 0; getline(&line, &size, stdin) > 0; fflush(stdout)) {
    if (!strstr(line, "\"steps\"")) puts("{\"ask\":\"plain\",\"shapes\":[\"box\"],\"version\":\"boxes 1.0\"}");
    else if (boxes::isSupported(line)) boxes::answer(line);
    else puts("{\"status\":\"unsupported\",\"reason\":\"only upright boxes, intersected\"}");
  }
}
