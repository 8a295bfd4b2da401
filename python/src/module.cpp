// fracwalk._core: the library's calls and types, one to one. _core.pyi describes them. Arrays cross
// as plain buffers, so that one build serves every version of NumPy.

#include <pybind11/functional.h>

#include <array>
#include <cstdlib>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "fracwalk/fracwalk.hpp"

namespace fracwalk {
namespace {

template <class T>
std::vector<T> copy_of(const py::buffer& buffer) {
  const py::buffer_info items = buffer.request();
  if (items.ndim != 1 || items.itemsize != sizeof(T) ||
      (items.size > 1 && items.strides[0] != sizeof(T))) {
    throw py::type_error("needs a contiguous vector of the right type");
  }
  const auto* first = static_cast<const T*>(items.ptr);
  return {first, first + items.size};
}

Vector vector_of(const std::string& name, const py::buffer& buffer) {
  const std::vector<double> values = copy_of<double>(buffer);
  return values.empty() ? Vector() : to_device("fracwalk::python::" + name, values);
}

auto bytes_of(std::vector<double> Result::*member) {
  return [member](const Result& result) { return to_bytes(result.*member); };
}

/// Runs a kernel too, since some settings only fail then.
void start_kokkos() {
  std::array<std::string, 2> arguments{"python", "--kokkos-disable-warnings"};
  std::array<char*, 3> argv{arguments[0].data(), arguments[1].data(), nullptr};
  int argc = std::getenv("KOKKOS_DISABLE_WARNINGS") == nullptr ? 2 : 1;
  Kokkos::initialize(argc, argv.data());
  if (Kokkos::DefaultHostExecutionSpace().concurrency() < 1) {
    throw std::runtime_error("It needs at least one thread.");
  }
  constexpr int items = 100'000;
  int counted = 0;
  Kokkos::parallel_reduce(
      "fracwalk::python::start", Kokkos::RangePolicy<ExecutionSpace>(0, items),
      KOKKOS_LAMBDA(int, int& count) { ++count; }, counted);
  if (counted != items) throw std::runtime_error("Some of its threads do not run.");
}

/// `timed` pairs a shape with its function of time. The breakpoints are those of all of them.
std::tuple<Result, Verification> solve_from_python(
    const HostMatrix& a, const py::buffer& initial, const py::buffer& source,
    const py::buffer& mass, const py::buffer& orders,
    const std::vector<std::pair<py::buffer, py::function>>& timed, const py::buffer& breakpoints,
    const Options& options, bool verifies, const py::function& on_warning, const StopFlag& stop) {
  System system{
      {}, vector_of("initial", initial), vector_of("source", source), vector_of("mass", mass)};
  system.orders = vector_of("orders", orders);
  // The callbacks hold references only, so that the library may copy them without the lock.
  for (const auto& term : timed) {
    const auto in_time = [&term, &stop](double time) {
      // It may be called a million times before the library first asks the monitor.
      if (stop.is_set) throw InputError("the solve was stopped.");
      const py::gil_scoped_acquire lock;
      return term.second(time).cast<double>();
    };
    system.timed_sources.push_back(
        {vector_of("timed_source", term.first), in_time, {copy_of<double>(breakpoints)}});
  }
  Monitor monitor;
  monitor.should_stop = [&stop] { return stop.is_set.load(); };
  monitor.on_warning = [&on_warning](const std::string& text) {
    const py::gil_scoped_acquire lock;
    on_warning(text);
  };

  const py::gil_scoped_release unlocked;
  system.a = to_device("fracwalk::python::a", a);
  Result result = solve(system, options, {}, monitor);
  const bool can_verify = verifies && result.outcome != Outcome::stopped;
  Verification verification =
      can_verify ? verify(system, options, result, std::nullopt, monitor) : Verification{};
  return {std::move(result), std::move(verification)};
}

/// The names are those of a deck.
void bind_choices(py::module_& module) {
  py::enum_<Method>(module, "Method")
      .value("fast", Method::fast)
      .value("classic", Method::classic)
      .value("deterministic", Method::deterministic)
      .value("auto", Method::automatic);
  py::enum_<Estimator>(module, "Estimator")
      .value("auto", Estimator::automatic)
      .value("endpoint", Estimator::endpoint)
      .value("every_step", Estimator::every_step);
  py::enum_<Storage>(module, "Storage")
      .value("sparse", Storage::sparse)
      .value("dense", Storage::dense);
  py::enum_<Launch>(module, "Launch")
      .value("auto", Launch::automatic)
      .value("cpu", Launch::cpu)
      .value("gpu", Launch::gpu);
  py::enum_<Start>(module, "Start").value("caputo", Start::caputo).value("mobile", Start::mobile);
  py::enum_<Outcome>(module, "Outcome")
      .value("done", Outcome::done)
      .value("tolerance_not_reached", Outcome::tolerance_not_reached)
      .value("untrusted", Outcome::untrusted)
      .value("stopped", Outcome::stopped);
  py::enum_<Verification::Status>(module, "Status")
      .value("unchecked", Verification::Status::unchecked)
      .value("passed", Verification::Status::passed)
      .value("failed", Verification::Status::failed);
}

void bind_input(py::module_& module) {
  py::class_<HostMatrix>(module, "HostMatrix")
      .def(py::init([](Ordinal rows, Ordinal columns, const py::buffer& row_start,
                       const py::buffer& column, const py::buffer& value) {
        return HostMatrix{rows, columns, copy_of<Offset>(row_start), copy_of<Ordinal>(column),
                          copy_of<double>(value)};
      }));
  using Maybe = std::optional<double>;
  py::class_<DerivativeTerm>(module, "DerivativeTerm")
      .def(py::init<Maybe, double, double, Maybe, std::function<double(double)>>());
  py::class_<Equation>(module, "Equation")
      .def(py::init<double, std::vector<double>, double, std::vector<DerivativeTerm>, Start>());
  py::class_<Options>(module, "Options")
      .def(py::init())
      .def_readwrite("equation", &Options::equation)
      .def_readwrite("method", &Options::method)
      .def_readwrite("paths", &Options::paths)
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("entries", &Options::entries)
      .def_readwrite("functionals", &Options::functionals)
      .def_readwrite("estimator", &Options::estimator)
      .def_readwrite("storage", &Options::storage)
      .def_readwrite("tolerance", &Options::tolerance)
      .def_readwrite("table_megabytes", &Options::table_megabytes)
      .def_readwrite("stride", &Options::stride)
      .def_readwrite("launch", &Options::launch)
      .def_readwrite("plan_paths", &Options::plan_paths);
  py::class_<StopFlag>(module, "StopFlag").def(py::init()).def("set", [](StopFlag& flag) {
    flag.is_set = true;
  });
}

void bind_output(py::module_& module) {
  py::class_<Result>(module, "Result")
      .def_property_readonly("values", bytes_of(&Result::values))
      .def_property_readonly("std_errors", bytes_of(&Result::std_errors))
      .def_readonly("outcome", &Result::outcome)
      .def_readonly("warnings", &Result::warnings)
      .def_readonly("paths", &Result::paths)
      .def_readonly("method", &Result::method)
      .def_readonly("choice", &Result::choice);
  py::class_<Verification>(module, "Verification")
      .def_readonly("status", &Verification::status)
      .def_readonly("reason", &Verification::reason);
}

}  // namespace
}  // namespace fracwalk

PYBIND11_MODULE(_core, module) {
  using namespace fracwalk;
  module.attr("version") = FRACWALK_PYTHON_VERSION;
  py::register_local_exception<InputError>(module, "InputError", PyExc_ValueError);
  bind_choices(module);
  bind_input(module);
  bind_output(module);
  bind_decks(module);
  bind_fits(module);
  module.def("start", start_kokkos);
  module.def("finish", [] { Kokkos::finalize(); });
  module.def("solve", solve_from_python);
}
