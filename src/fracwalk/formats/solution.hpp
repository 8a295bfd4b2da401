// A solution as plain data: what the CSV, VTU and PNG writers take.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

struct Solution {
  std::vector<std::int64_t> indices;  ///< What users call each entry.
  std::vector<Point> points;          ///< Of each entry. Empty for a problem without geometry.
  std::vector<double> times;
  /// Entry e at time k is element k × entries() + e of these two.
  std::vector<double> values;
  std::vector<double> std_errors;

  /// If set, it gives a time's values and errors in their place, so that only one is held at once.
  std::function<void(std::size_t time, std::vector<double>& values,
                     std::vector<double>& std_errors)>
      load = {};

  [[nodiscard]] std::size_t entries() const { return indices.size(); }
  /// With `load`, these last until another time is asked for.
  [[nodiscard]] const double* values_at(std::size_t time) const {
    return load ? loaded(time).values.data() : values.data() + time * entries();
  }
  [[nodiscard]] const double* std_errors_at(std::size_t time) const {
    return load ? loaded(time).std_errors.data() : std_errors.data() + time * entries();
  }

  struct Loaded {
    std::optional<std::size_t> time;
    std::vector<double> values;
    std::vector<double> std_errors;
  };
  mutable Loaded last_loaded = {};

  const Loaded& loaded(std::size_t time) const {
    if (last_loaded.time == time) return last_loaded;
    last_loaded = {};
    load(time, last_loaded.values, last_loaded.std_errors);
    last_loaded.time = time;
    return last_loaded;
  }
};

}  // namespace fracwalk
