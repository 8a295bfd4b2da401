// For accuracy_test.py. Each line of the input names a function and gives four arguments, and each
// line of the output has its value.
#include <cstdio>
#include <iostream>
#include <string>

#include "fracwalk/special/samplers.hpp"

namespace fracwalk {
namespace {

double evaluate(const std::string& name, double a, double b, double c, double d) {
  if (name == "log2") return elementary::log2(a);
  if (name == "exp2") return elementary::exp2(a);
  if (name == "sin_pi") return elementary::sin_pi(a, b);
  if (name == "operational_time") return operational_time(a, b, c);
  MittagLefflerWaits<1> waits{{{b}}, {{c}}, {{a}}, {{1 / a}}, {{d}}};
  PerLane<double, 1> clock{};
  waits.add_to({}, clock);
  return clock[0];
}

}  // namespace
}  // namespace fracwalk

int main() {
  std::string name;
  for (double a = 0, b = 0, c = 0, d = 0; std::cin >> name >> a >> b >> c >> d;) {
    std::printf("%.17g\n", fracwalk::evaluate(name, a, b, c, d));
  }
}
