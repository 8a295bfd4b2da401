// What the parts of fracwalk._core share.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <string>
#include <vector>

namespace fracwalk {

namespace py = pybind11;

struct StopFlag {
  std::atomic<bool> is_set = false;
};

template <class T>
py::bytearray to_bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// A deck's names and those of files need not be UTF-8.
inline py::str to_text(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

void bind_decks(py::module_& module);
void bind_fits(py::module_& module);

}  // namespace fracwalk
