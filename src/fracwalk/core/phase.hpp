#pragma once

#include <Kokkos_Core.hpp>
#include <chrono>
#include <string>

namespace fracwalk {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A timed scope that Kokkos Tools see as the region "fracwalk::<name>".
class Phase : public Stopwatch {
 public:
  explicit Phase(const std::string& name) { Kokkos::Profiling::pushRegion("fracwalk::" + name); }
  ~Phase() { Kokkos::Profiling::popRegion(); }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
};

}  // namespace fracwalk
