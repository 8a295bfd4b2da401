#include "fracwalk/deterministic/rows/mail.hpp"

#include <algorithm>
#include <cstring>

namespace fracwalk {

std::vector<std::size_t> Mail::starts(std::size_t count) const {
  std::vector<std::size_t> start{0};
  for (const std::uint64_t own : ranks().gather(count)) start.push_back(start.back() + own);
  return start;
}

#if FRACWALK_WITH_MPI

Mail::Mail(const Communicator& all, bool joins) {
  if (all.size() == 1) return;
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split(all.handle(), joins ? 0 : MPI_UNDEFINED, 0, &handle);
  if (!joins) return;
  ranks_.reset(new Communicator(handle), [](const Communicator* used) {
    MPI_Comm own = used->handle();
    MPI_Comm_free(&own);
    delete used;
  });
}

void Mail::add_up(double* values, std::size_t count) const {
  if (ranks().size() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values, int(count), MPI_DOUBLE, MPI_SUM, ranks().handle());
}

std::vector<std::uint64_t> Mail::swap_counts(std::vector<std::uint64_t> counts) const {
  if (ranks().size() == 1) return counts;
  std::vector<std::uint64_t> received(counts.size());
  MPI_Alltoall(counts.data(), 1, MPI_UINT64_T, received.data(), 1, MPI_UINT64_T, ranks().handle());
  return received;
}

#else

Mail::Mail(const Communicator& /*all*/, bool /*joins*/) {}
void Mail::add_up(double* /*values*/, std::size_t /*count*/) const {}
std::vector<std::uint64_t> Mail::swap_counts(std::vector<std::uint64_t> counts) const {
  return counts;
}

#endif

void Mail::exchange(const std::vector<Parcel>& outgoing,
                    const std::vector<Parcel>& incoming) const {
  if (ranks().size() == 1) {
    for (std::size_t k = 0; k < incoming.size(); ++k) {
      if (incoming[k].bytes > 0) std::memcpy(incoming[k].data, outgoing[k].data, incoming[k].bytes);
    }
    return;
  }
#if FRACWALK_WITH_MPI
  constexpr std::size_t piece = std::size_t{1} << 30;  // MPI counts in int.
  std::vector<MPI_Request> requests;
  const auto post = [&](const std::vector<Parcel>& parcels, const auto& call) {
    for (const Parcel& parcel : parcels) {
      for (std::size_t first = 0; first < parcel.bytes; first += piece) {
        call(static_cast<char*>(parcel.data) + first, int(std::min(piece, parcel.bytes - first)),
             MPI_BYTE, parcel.rank, 0, ranks().handle(), &requests.emplace_back());
      }
    }
  };
  post(incoming, MPI_Irecv);
  post(outgoing, MPI_Isend);
  MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
#endif
}

}  // namespace fracwalk
