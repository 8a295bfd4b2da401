// A formula's values at many points, computed on every thread.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fracwalk/problem/formula.hpp"
#include "fracwalk/problem/host_array.hpp"

namespace fracwalk {

/// A value for each of some cells or nodes. A constant takes no room.
struct Samples {
  Samples(double value = 0) : constant(value) {}
  Samples(HostArray<double> each) : values(std::move(each)) {}
  Samples(const std::vector<double>& each) : values(host_array("samples", each)) {}

  double constant = 0;
  HostArray<double> values;  ///< Empty for `constant`.

  double operator[](std::size_t k) const { return values.size() == 0 ? constant : values(k); }
  [[nodiscard]] bool is_zero() const { return values.size() == 0 && constant == 0; }
};

/// `place(k)` is empty where no value is needed, and 0 is taken. An error names the first point
/// that has one.
Samples sample_formula(const Formula& formula, Ordinal count,
                       const std::function<std::optional<Point>(Ordinal)>& place,
                       const std::string& key, Allowed allowed = Allowed::finite);

}  // namespace fracwalk
