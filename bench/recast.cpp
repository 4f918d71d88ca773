// Prints the seconds that Recast takes to rasterise and compact a binary STL with z up.
// usage: recast FILE CELL

#include <recastnavigation/Recast.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <vector>

// Recast counts heights in whole steps. This is the default robot, in steps of 5 mm.
constexpr float STEP = 0.005f;
constexpr int ROBOT_HEIGHT = 16, CLIFF = 8;
constexpr float STEEPEST_DEGREES = 45;

// Three corners to a triangle, turned so that y is up.
static std::vector<float> read_corners(const char* path) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(84);
  std::vector<float> corners;
  float record[13];
  while (file.read(reinterpret_cast<char*>(record), 50)) {
    for (int at = 3; at < 12; at += 3) {
      corners.insert(corners.end(), {record[at], record[at + 2], -record[at + 1]});
    }
  }
  return corners;
}

int main(int count, char** arguments) {
  if (count != 3) return 2;
  const std::vector<float> corners = read_corners(arguments[1]);
  const float cell = std::strtof(arguments[2], nullptr);
  const int vertices = static_cast<int>(corners.size() / 3), triangles = vertices / 3;
  std::vector<int> indices(vertices);
  std::iota(indices.begin(), indices.end(), 0);
  std::vector<unsigned char> areas(triangles);

  const auto started = std::chrono::steady_clock::now();
  rcContext context(false);
  float low[3], high[3];
  int width, depth;
  rcCalcBounds(corners.data(), vertices, low, high);
  rcCalcGridSize(low, high, cell, &width, &depth);
  rcMarkWalkableTriangles(&context, STEEPEST_DEGREES, corners.data(), vertices, indices.data(),
                          triangles, areas.data());
  rcHeightfield* spans = rcAllocHeightfield();
  rcCompactHeightfield* compact = rcAllocCompactHeightfield();
  const bool is_done =
      rcCreateHeightfield(&context, *spans, width, depth, low, high, cell, STEP) &&
      rcRasterizeTriangles(&context, corners.data(), areas.data(), triangles, *spans, CLIFF) &&
      rcBuildCompactHeightfield(&context, ROBOT_HEIGHT, CLIFF, *spans, *compact);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
  std::printf("%f\n", seconds.count());
  return is_done && compact->spanCount > 0 ? 0 : 1;
}
