#include "mini/job.hpp"

#include <algorithm>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/model_matrices.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/runtime/output_check.hpp"
#include "fracwalk/walk/tables/fixed_powers.hpp"
#include "mini/matrix_files.hpp"

namespace fracwalk::mini {
namespace {

constexpr double huge = 1e99;

/// Either a file's, or one on m × m points of [−1, 1]².
struct Problem {
  std::string type;
  Ordinal m = 0;
  MatrixFiles files = {};
};

Problem read_problem(Deck& deck, int ranks_on_node) {
  Problem problem{deck.one_of("problem.type", {"laplacian2d", "network", "matrix"})};
  if (problem.type == "matrix") {
    problem.files.matrix = deck.input_file("problem.file");
    if (deck.has("problem.mass")) problem.files.mass = deck.input_file("problem.mass");
    problem.files.scale = deck.number("problem.scale", -huge, huge, "1");
  } else if (problem.type == "network" && !deck.has("problem.m")) {
    problem.m = network_side(deck.number("problem.memory_share", 1e-9, 0.99), ranks_on_node);
  } else {
    problem.m = Ordinal(deck.whole_number("problem.m", 3, max_side));
  }
  return problem;
}

void make_matrix(const Problem& problem, int ranks_on_node, Job& job) {
  const Ordinal m = problem.m;
  if (problem.type == "matrix") {
    const auto [a, mass] = read_system(problem.files);
    job.a = to_device("fracwalk::matrix", a);
    job.mass = to_device("fracwalk::mass", mass);
    return;
  }
  // Linux would grant the memory, and end the process once it is used.
  if (!network_fits(m, ranks_on_node)) throw std::bad_alloc();
  job.a = problem.type == "network" ? network_matrix(Queue(), m)
                                    : five_point_matrix(Queue(), m, 0.25 * m * m);
}

/// The first point along an axis that is not before the key's bound.
Index first_point_from(Deck& deck, const std::string& key, Ordinal m) {
  const double bound = deck.number(key, -huge, huge);
  Index point = 0;
  while (point < m && 2.0 / m * (double(point) - (m - 1) / 2.0) < bound) ++point;
  return point;
}

Vector read_box(Deck& deck, Ordinal m) {
  const Index left = first_point_from(deck, "initial.min[1]", m);
  const Index right = first_point_from(deck, "initial.max[1]", m);
  const Index bottom = first_point_from(deck, "initial.min[2]", m);
  const Index top = first_point_from(deck, "initial.max[2]", m);
  if (left >= right || bottom >= top) deck.fail("initial", "holds no point. Widen it.");
  return Queue().array_of<double>(
      "initial", Index{m} * m, KOKKOS_LAMBDA(Index node) {
        return node % m >= left && node % m < right && node / m >= bottom && node / m < top;
      });
}

Vector read_initial(Deck& deck, Ordinal m, Ordinal nodes) {
  std::vector<std::string> types{"impulse", "constant"};
  if (m > 0) types.emplace_back("box");
  const std::string type = deck.one_of("initial.type", types);
  if (type == "box") return read_box(deck, m);
  if (type == "constant") {
    deck.number("initial.value", 1, 1);
    return Queue().filled<double>("initial", nodes, 1);
  }
  const std::string centre = m > 0 ? concat((m - 1) / 2 * (m + 1) + 1) : "";
  const Index start = deck.whole_number("initial.index", 1, nodes, centre) - 1;
  return Queue().array_of<double>(
      "initial", nodes, KOKKOS_LAMBDA(Index node) { return node == start; });
}

/// One that is asked for twice is walked once.
std::vector<Ordinal> read_entries(Deck& deck, Ordinal nodes) {
  std::vector<Ordinal> entries;
  for (int k = 1; deck.has(concat("run.entries[", k, "]")); ++k) {
    const auto entry = Ordinal(deck.whole_number(concat("run.entries[", k, "]"), 1, nodes) - 1);
    if (std::count(entries.begin(), entries.end(), entry) == 0) entries.push_back(entry);
  }
  return entries;
}

FixedPlan read_plan(Deck& deck, bool is_classic) {
  FixedPlan plan{std::uint32_t(deck.whole_number("run.plan.batch_paths", 1, 1e9))};
  for (int k = 1; !is_classic && deck.has(concat("run.plan.leaps[", k, "].steps")); ++k) {
    const std::string leap = concat("run.plan.leaps[", k, "].");
    Power& power = plan.leaps.emplace_back();
    power.steps = deck.whole_number(leap + "steps", 2, max_leap);
    for (int axis = 0; axis < 3; ++axis) {
      power.room[axis] = int(deck.whole_number(concat(leap, "room[", axis + 1, "]"), 0, 1e9, "0"));
    }
    power.least_members = deck.whole_number(leap + "least_members", 2, Power::nobody);
  }
  if (const std::string fault = fault_in(plan); !fault.empty()) deck.fail("run.plan", fault);
  return plan;
}

void read_run(Deck& deck, Job& job) {
  job.is_classic = deck.one_of("run.method", {"fast", "classic"}, "fast") == "classic";
  job.plan = read_plan(deck, job.is_classic);
  job.paths = deck.whole_number("run.paths", 2, 1e15, "1e6");
  job.seed = deck.whole_number("run.seed", 0, 9e18, "1");
  job.verifies = deck.flag("run.verify", true);

  std::vector<std::string> launches{"auto", "gpu"};
  if (runs_on_host) launches.emplace_back("cpu");
  job.launches_as_gpu = deck.one_of("run.launch", launches, "auto") == "gpu" || !runs_on_host;
  for (const auto& [key, count] : {std::pair("run.gpu.block_threads", &job.gpu.block_threads),
                                   std::pair("run.gpu.paths_a_thread", &job.gpu.paths_a_thread)}) {
    *count = int(deck.whole_number(key, 0, 1e9, concat(*count)));
  }
  if (const std::string fault = fault_in(job.gpu); !fault.empty()) deck.fail("run.gpu", fault);
}

BenchmarkTag read_benchmark(Deck& deck) {
  BenchmarkTag tag;
  const int usual_suite = deck.has("benchmark.reference_checksum") ? current_suite : 0;
  tag.suite = int(deck.whole_number("benchmark.suite", 0, 1e9, concat(usual_suite)));
  tag.reference_paths = deck.whole_number("benchmark.reference_paths", 0, 1e15, "0");
  tag.reference_checksum = deck.text("benchmark.reference_checksum", "none");
  if (deck.has("benchmark.reference_value")) {
    tag.reference_value = deck.number("benchmark.reference_value", -huge, huge);
  }
  tag.overridden_keys = deck.overridden_keys();
  tag.is_sized_by_memory = deck.has("problem.memory_share");
  return tag;
}

}  // namespace

Job read_job(Deck& deck, int ranks_on_node, bool writes) {
  Job job;
  const Problem problem = read_problem(deck, ranks_on_node);
  job.alpha = deck.number("equation.alpha", 0.01, 1);
  job.time = deck.number("equation.time", 1 / huge, huge);
  read_run(deck, job);
  job.benchmark = read_benchmark(deck);
  if (deck.has("output.report")) job.report = deck.text("output.report");
  try {
    const std::vector<NamedFile> inputs{{"the deck", deck.file()},
                                        {"problem.file", problem.files.matrix},
                                        {"problem.mass", problem.files.mass}};
    if (writes) check_files(inputs, {{"output.report", job.report}});
  } catch (const SettingError& error) {
    deck.fail(error.key(), std::string(error.what()).substr(error.key().size() + 1));
  }

  make_matrix(problem, ranks_on_node, job);
  job.initial = read_initial(deck, problem.m, job.a.numRows());
  job.entries = read_entries(deck, job.a.numRows());
  if (job.benchmark.has_value() && job.entries.size() != 1) {
    deck.fail("benchmark.reference_value", "needs just one of run.entries. Remove it.");
  }
  deck.refuse_unread_keys();
  return job;
}

}  // namespace fracwalk::mini
