// fracwalk-mini: the walks of a fixed plan, timed and checked (docs/mini-app.md).
#include <fstream>
#include <iomanip>
#include <iostream>

#include "fracwalk/core/ranks.hpp"
#include "mini/job.hpp"

namespace fracwalk::mini {
namespace {

/// Where `work` fails on any rank, the first of them says why, and all return false.
bool succeeds(const Ranks& ranks, const std::function<void()>& work) {
  std::string message;
  try {
    work();
  } catch (const std::bad_alloc&) {
    message = "the run does not fit in memory. Use a smaller problem, or fewer ranks a node.";
  } catch (const std::exception& error) {
    message = error.what();
  }
  const double first = ranks.min(message.empty() ? ranks.size() : ranks.rank());
  if (first == ranks.rank()) std::cerr << "fracwalk-mini: " << message << '\n';
  return first == ranks.size();
}

Deck read_deck(const std::vector<std::string>& words, const Ranks& ranks) {
  for (const char* name : {"PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const char* size = std::getenv(name);
    if (ranks.size() > 1 || size == nullptr || size == std::string("1")) continue;
    throw std::runtime_error(concat(name, " shows ranks out of reach. Use this MPI's launcher."));
  }
  bool is_sound = words.size() % 2 == 1 && words[0][0] != '-';
  for (std::size_t k = 1; k < words.size(); k += 2) is_sound &= words[k] == "--set";
  if (!is_sound) throw std::runtime_error("give DECK [--set KEY=VALUE]... [--kokkos-...]");
  Deck deck(words[0]);
  for (std::size_t k = 2; k < words.size(); k += 2) deck.set(words[k]);
  return deck;
}

std::string report_of(const Job& job, const Ranks& ranks, std::uint64_t checksum, double seconds,
                      const Verdict& verdict) {
  const std::string hex = concat(std::hex, std::setfill('0'), std::setw(16), checksum);
  const char* match = hex == job.reference_checksum ? "matches" : "differs";
  const auto paths = double(job.batches.path_limit * job.shape.layout.walks_a_path);
  constexpr const char* form = R"({"backend": "%s", "ranks": %d, "threads": %d, "unknowns": %d,
 "paths": %.0f, "seconds": {"solve": %.4g}, "paths_per_second": %.4g,
 "paths_checksum": "%s", "benchmark": {"reference": "%s"},
 "verification": {"status": "%s", "worst_ratio": %.3g, "resolution": %.2g}})";
  std::array<char, 500> text{};
  std::snprintf(text.data(), text.size(), form, ExecutionSpace::name(), ranks.size(),
                int(ExecutionSpace().concurrency()), job.a.numRows(), paths, seconds,
                paths / seconds, hex.c_str(),
                job.batches.path_limit == job.reference_paths ? match : "not compared",
                verdict.status, verdict.worst_ratio, verdict.resolution);
  return text.data();
}

/// Returns the exit status: 0, or 1 for a wrong result, or 2 where there is none.
int run(const std::vector<std::string>& words, const Ranks& ranks) {
  const Queue queue;
  const int ranks_on_node = ranks.ranks_on_node();
  Job job;
  std::ofstream file;
  const auto read = [&] {
    Deck deck = read_deck(words, ranks);
    job = read_job(queue, deck, ranks_on_node);
    const std::string name = deck.text("output.report", "/dev/null");
    deck.refuse_unread_keys();
    if (ranks.is_root()) file.open(name);
    if (!file) deck.fail("output.report", "cannot be written. Name another file.");
  };
  if (!succeeds(ranks, read)) return 2;

  // The figure of merit times all this: the tables, the paths, and the sum over the ranks.
  const Kokkos::Timer timer;
  Tables tables;
  std::vector<Moments> cells;
  const auto walk = [&, nodes = ranks.max(job.a.numRows())] {
    if (nodes != job.a.numRows()) throw std::runtime_error("memories differ. Give problem.m.");
    tables = build_tables(queue, job);
    const BatchRange own = job.batches.hand(ranks.rank(), ranks.size());
    const WalkCounts counts = own.count > 0 ? tables.launcher->walk(own) : WalkCounts{};
    if (counts.faults > 0) throw std::runtime_error("weights outgrew the tally. Run fracwalk.");
    cells.resize(job.shape.layout.cells());
    tables.launcher->drain_into(cells);
  };
  if (!succeeds(ranks, walk)) return 2;
  ranks.sum_in_place(&cells.front().sum, cells.size() * (sizeof(Moments) / sizeof(WideInteger)));
  const double seconds = ranks.max(timer.seconds());

  Verdict verdict;
  const auto report = [&] {
    if (!ranks.is_root()) return;
    if (job.verifies) verdict = verify(queue, job, tables, cells);
    const std::string text = report_of(job, ranks, checksum_of(cells), seconds, verdict);
    std::cout << text << '\n';
    if (!(file << text << std::endl)) throw std::runtime_error("output.report cannot be written.");
  };
  return succeeds(ranks, report) ? int(ranks.max(verdict.worst_ratio > 1 ? 1 : 0)) : 2;
}

}  // namespace
}  // namespace fracwalk::mini

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): `succeeds` catches
  fracwalk::Ranks ranks;
#if FRACWALK_WITH_MPI
  int provided = 0;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // Alone, Open MPI then needs no daemon.
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  ranks = MPI_COMM_WORLD;
#endif
  ranks.spread_over_devices();
  Kokkos::initialize(argc, argv);
  const int status = fracwalk::mini::run({argv + 1, argv + argc}, ranks);
  Kokkos::finalize();
#if FRACWALK_WITH_MPI
  MPI_Finalize();
#endif
  return status;
}
