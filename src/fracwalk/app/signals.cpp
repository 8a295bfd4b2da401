#include "fracwalk/app/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>

#include "fracwalk/runtime/exit_status.hpp"

namespace fracwalk {
namespace {

// A handler may run on any thread.
std::atomic<bool> arrived{false};
static_assert(std::atomic<bool>::is_always_lock_free);

void exit_now(int /*signal*/) {
  constexpr std::string_view message = "Stopped by a signal before the run began.\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(int(ExitStatus::stopped));
}

void note(int /*signal*/) { arrived = true; }

void handle_with(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  // SIGUSR1 is the one that mpirun passes on without killing the ranks a moment later.
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) sigaction(signal, &action, nullptr);
}

}  // namespace

void exit_on_signal() {
  handle_with(exit_now);
  // A closed pipe or a limit on file size then fails one write, and loses no other output.
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

void note_signals() { handle_with(note); }

bool signal_arrived() { return arrived; }

}  // namespace fracwalk
