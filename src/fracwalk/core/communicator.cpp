#include "fracwalk/core/communicator.hpp"

#include <algorithm>
#include <exception>
#include <new>

#include "fracwalk/core/error.hpp"

namespace fracwalk {
namespace {

/// Another rank's SettingError, word for word.
struct RelayedError : SettingError {
  RelayedError(const std::string& key, const std::string& message) : SettingError(key, "") {
    std::runtime_error::operator=(std::runtime_error(message));
  }
};

}  // namespace

#if FRACWALK_WITH_MPI

double Communicator::sum(double value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, handle_);
  return value;
}

std::vector<std::uint64_t> Communicator::gather(std::uint64_t value) const {
  std::vector<std::uint64_t> all(size_, value);
  if (size_ > 1) MPI_Allgather(&value, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, handle_);
  return all;
}

void Communicator::broadcast(std::string& text, int from_rank) const {
  if (size_ == 1) return;
  int length = int(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from_rank, handle_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from_rank, handle_);
}

void Communicator::broadcast_bytes(void* data, std::size_t size, int from_rank) const {
  constexpr std::size_t piece = 1 << 30;
  for (std::size_t first = 0; size_ > 1 && first < size; first += piece) {
    MPI_Bcast(static_cast<char*>(data) + first, int(std::min(piece, size - first)), MPI_BYTE,
              from_rank, handle_);
  }
}

#else

double Communicator::sum(double value) const { return value; }
std::vector<std::uint64_t> Communicator::gather(std::uint64_t value) const { return {value}; }
void Communicator::broadcast(std::string& /*text*/, int /*from_rank*/) const {}
void Communicator::broadcast_bytes(void* /*data*/, std::size_t /*size*/, int /*from_rank*/) const {}

#endif

void Communicator::fail_together(const std::function<void()>& work) const {
  std::exception_ptr failure;
  std::string message;
  std::string key;
  try {
    work();
  } catch (const std::bad_alloc&) {
    message = "the run does not fit in memory. Use a smaller problem, or fewer ranks a node.";
    failure = std::make_exception_ptr(InputError(message));
  } catch (const std::exception& error) {
    failure = std::current_exception();
    message = error.what();
    if (const auto* setting = dynamic_cast<const SettingError*>(&error)) key = setting->key();
  }
  const int first_failed = int(min(failure ? rank_ : size_));
  if (first_failed == size_) return;
  broadcast(message, first_failed);
  broadcast(key, first_failed);
  if (rank_ == first_failed) std::rethrow_exception(failure);
  if (key.empty()) throw InputError(message);
  throw RelayedError(key, message);
}

}  // namespace fracwalk
