// The peer in the plane: CGAL's exact arrangement of the segments in a file of WKT lines.
// Prints the seconds that the insertion took, and the number of bounded faces.
#include <CGAL/Arr_segment_traits_2.h>
#include <CGAL/Arrangement_2.h>
#include <CGAL/Exact_predicates_exact_constructions_kernel.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>

int main(int, char** arguments) {
  using Geometry = CGAL::Arr_segment_traits_2<CGAL::Exact_predicates_exact_constructions_kernel>;
  using Clock = std::chrono::steady_clock;

  std::ifstream file(arguments[1]);
  std::vector<Geometry::X_monotone_curve_2> curves;
  for (std::string line; std::getline(file, line);) {
    double at[4];
    if (std::sscanf(line.c_str(), "LINESTRING (%lf %lf, %lf %lf)", at, at + 1, at + 2, at + 3) != 4) return 1;
    const Geometry::Point_2 from(at[0], at[1]), to(at[2], at[3]);
    if (from != to) curves.emplace_back(from, to);
  }

  const auto begun = Clock::now();
  CGAL::Arrangement_2<Geometry> plane;
  CGAL::insert(plane, curves.begin(), curves.end());
  const double seconds = std::chrono::duration<double>(Clock::now() - begun).count();
  std::cout << seconds << ' ' << plane.number_of_faces() - 1 << std::endl;
  std::quick_exit(0);  // Freeing the arrangement takes long, and is not what is measured.
}
