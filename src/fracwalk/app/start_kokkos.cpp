#include "fracwalk/app/start_kokkos.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/kokkos_versions.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/runtime/exit_status.hpp"
#include "fracwalk/runtime/machine.hpp"

namespace fracwalk {
namespace {

constexpr std::string_view cannot_start =
    "fracwalk: Kokkos cannot start. Check the --kokkos-... options and the KOKKOS_... and OMP_... "
    "variables. It says: ";

/// Holds back what is written to a descriptor, for the life of the object.
class HeldOutput {
 public:
  explicit HeldOutput(int descriptor)
      : descriptor_(descriptor), original_(dup(descriptor)), held_(memfd_create("fracwalk", 0)) {
    if (held_ >= 0) dup2(held_, descriptor);
  }
  HeldOutput(const HeldOutput&) = delete;
  HeldOutput& operator=(const HeldOutput&) = delete;

  ~HeldOutput() {
    std::cout.flush();
    std::fflush(nullptr);
    release({});
    dup2(original_, descriptor_);
    close(original_);
    close(held_);
  }

  /// Writes `preface` and what was held, up to any backtrace. A signal handler may call it.
  void release(std::string_view preface) const {
    std::array<char, 1 << 14> text{};
    const ssize_t size = pread(held_, text.data(), text.size(), 0);
    const std::string_view all(text.data(), std::max<ssize_t>(size, 0));
    for (const std::string_view part : {preface, all.substr(0, all.find("Backtrace"))}) {
      [[maybe_unused]] const auto written = write(original_, part.data(), part.size());
    }
  }

 private:
  int descriptor_;
  int original_;
  int held_;
};

const HeldOutput* held_errors = nullptr;

void refuse_and_exit(int /*signal*/) {
  held_errors->release(cannot_start);
  _exit(int(ExitStatus::bad_input_or_output));
}

/// Kokkos 3 takes a count of 0, and fails only in its first kernel.
void check_thread_variable() {
  const char* text = std::getenv("KOKKOS_NUM_THREADS");
  if (text == nullptr) return;
  char* end = nullptr;
  const long threads = std::strtol(text, &end, 10);
  if (*end == '\0' && threads >= 1 && threads <= max_threads) return;
  throw InputError(concat("fracwalk: KOKKOS_NUM_THREADS is '", text, "', but must be from 1 to ",
                          max_threads, ". Correct it, or unset it."));
}

/// OpenMP passes over a count that makes no sense, but overflows its stack on a huge one.
void check_openmp_variable() {
  const char* text = std::getenv("OMP_NUM_THREADS");
  if (text == nullptr || std::strtol(text, nullptr, 10) <= max_threads) return;
  throw InputError(concat("fracwalk: OMP_NUM_THREADS is '", text, "', but must be at most ",
                          max_threads, ". Correct it, or unset it."));
}

}  // namespace

void start_kokkos(const std::vector<std::string>& options, int threads) {
  check_thread_variable();
  check_openmp_variable();
  // Kokkos would print its advice on binding once a rank. `crowding_warning` takes its place.
  std::vector<std::string> arguments{"fracwalk"};
  if (std::getenv("KOKKOS_DISABLE_WARNINGS") == nullptr) {
    arguments.emplace_back("--kokkos-disable-warnings");
  }
  arguments.insert(arguments.end(), options.begin(), options.end());
  if (threads > 0) arguments.push_back(concat(kokkos_threads_option, threads));
  int argc = int(arguments.size());
  std::vector<char*> argv(argc + 1);
  for (int i = 0; i < argc; ++i) argv[i] = arguments[i].data();

  const HeldOutput errors(STDERR_FILENO);
  held_errors = &errors;
  // OpenMP exits where it cannot make its threads.
  if (options.empty())
    std::atexit([] {
      if (held_errors != nullptr) refuse_and_exit(0);
    });
  const auto usual_handler = std::signal(SIGABRT, refuse_and_exit);
  std::string refusal;
  try {
    Kokkos::initialize(argc, argv.data());
  } catch (const std::exception& error) {
    refusal = concat(cannot_start, error.what());
  }
  std::signal(SIGABRT, usual_handler);
  held_errors = nullptr;

  if (!refusal.empty()) throw InputError(refusal);
  if (argc > 1) {  // Kokkos removes the options that it knows.
    throw InputError(concat("fracwalk: this Kokkos has no option ", argv[1],
                            ". Run 'fracwalk --kokkos-help' for its options."));
  }
}

}  // namespace fracwalk
