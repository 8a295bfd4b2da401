#include "fracwalk/app/deck/deck.hpp"

#include "fracwalk/app/deck/problem_keys.hpp"
#include "fracwalk/app/deck/yaml.hpp"
#include "fracwalk/app/deck_words.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace fracwalk::testing {
namespace {

using Overrides = std::vector<std::string>;

constexpr const char* plain = R"(problem:
  type: laplacian2d
  m: 8
equation:
  alpha: 0.5
  time: 0.1
initial:
  type: impulse
)";

/// The plain deck with `more` from line 9 on.
Deck deck_plus(const std::string& more, const Overrides& overrides = {}) {
  return parse_deck(plain + more, "in/deck.yaml", overrides);
}

Deck deck_with(const Overrides& overrides) { return deck_plus("", overrides); }

}  // namespace

TEST_CASE("A short deck gets the defaults") {
  Deck deck = deck_plus("run:\n---\n");
  CHECK(std::get<LaplacianSpec>(deck.spec.problem).m == 8);
  CHECK(deck.options.equation.times == std::vector{0.1});
  CHECK(deck.options.method == Method::fast);
  CHECK(deck.options.paths == 1'000'000);
  CHECK(deck.checkpoint_seconds == 300);
  CHECK_FALSE(deck.verify);
  CHECK(deck.settings.child("problem")->child("half_width")->text == "1");
  CHECK(deck_with({"run.tolerance=1e-3"}).options.paths == 1'000'000'000'000);
}

TEST_CASE("Every key of run is read") {
  const Deck deck = deck_plus(R"(run: {method: Classic, paths: 5, seed: 18446744073709551615,
    entries: [3, 1], points: [[0, 1], [2, 3]], estimator: every_step, storage: DENSE, stride: 4,
    tolerance: 0.25, verify: Yes, checkpoint: c, checkpoint_seconds: 2, table_megabytes: 9,
    launch: gpu})");
  const Options& options = deck.options;
  CHECK(options.method == Method::classic);
  CHECK(options.paths == 5);
  CHECK(options.seed == ~std::uint64_t{0});
  CHECK(options.estimator == Estimator::every_step);
  CHECK(options.storage == Storage::dense);
  CHECK(options.stride == 4);
  CHECK(options.tolerance == 0.25);
  CHECK(options.table_megabytes == 9);
  CHECK(options.launch == Launch::gpu);
  CHECK(deck.selection.entries == std::vector<std::int64_t>{3, 1});
  CHECK(deck.selection.points == std::vector<Coordinates>{{0, 1}, {2, 3}});
  CHECK(deck.verify);
  CHECK(deck.checkpoint == "c");
  CHECK(deck.checkpoint_seconds == 2);
  CHECK(deck_with({"run.points=[4, 5]"}).selection.points == std::vector<Coordinates>{{4, 5}});
}

TEST_CASE("Counts are read as people write them") {
  for (const std::string count : {"250000", "2.5e5", "2.5E+5", "250_000", "+250000", "'250000'"}) {
    CHECK(deck_with({"run.paths=" + count}).options.paths == 250'000);
  }
}

TEST_CASE("A mesh has values by region and by group, and may start from zero") {
  const Deck deck =
      deck_with({R"(problem={type: mesh, file: a.msh, diffusivity: {1: 2, hard core: 3},
      velocity: [1, 2], boundary: {in: {dirichlet: 4}, 7: neumann, out: dirichlet}})",
                 "initial=null"});
  const Physics& physics = std::get<MeshSpec>(deck.spec.problem).physics;
  CHECK(std::get<std::vector<RegionValue>>(physics.diffusivity).at(1).region == "hard core");
  CHECK(physics.velocity == Coordinates{1, 2});
  const auto& groups = std::get<std::vector<GroupCondition>>(physics.boundary);
  CHECK(groups.at(0).dirichlet == 4);
  CHECK_FALSE(groups.at(1).dirichlet);
  CHECK(groups.at(2).dirichlet == 0);
  CHECK(has_source(deck.spec));
  CHECK(std::get<ConstantField>(deck.spec.initial).value == 0);
}

TEST_CASE("A boundary that brings something in lets the start be left out") {
  const auto grid = [](const std::string& condition) {
    return deck_with(
        {"problem={type: grid, cells: 4, boundary: {xmin: " + condition + "}}", "initial=null"});
  };
  for (const char* condition : {"{dirichlet: y}", "{flux: -1}", "{robin: 1, ambient: 2}"}) {
    CHECK(has_source(grid(condition).spec));
  }
  CHECK_THROWS_WITH(grid("{robin: 1}"), Says("initial is missing"));
  CHECK_THROWS_WITH(grid("{ambient: 1}"), Says("xmin.ambient needs robin"));
  CHECK_THROWS_WITH(grid("{dirichlet: 1, flux: 1}"), Says("cannot be given with flux"));
}

TEST_CASE("A range of times has round values and its exact ends") {
  const auto times = [](const std::string& range) {
    return deck_with({"equation.time=" + range}).options.equation.times;
  };
  CHECK(times("{from: 0, to: 0.4, count: 5}") == std::vector{0.0, 0.1, 0.2, 0.3, 0.4});
  CHECK(times("{from: 0.01, to: 10, count: 4, spacing: log}") == std::vector{0.01, 0.1, 1.0, 10.0});
  CHECK_THROWS_WITH(times("{from: 0, to: 1, count: 3, spacing: log}"), Says("must be positive"));
  CHECK_THROWS_WITH(times("{from: 2, to: 1, count: 3}"), Says("before the first"));
  CHECK_THROWS_WITH(times("{from: 0, to: 1, count: 1e9}"), Says("from 2 to 10000"));
}

TEST_CASE("An order is a number, or else part of the problem") {
  CHECK(deck_with({"equation.alpha=3/4"}).options.equation.alpha == 0.75);
  CHECK_FALSE(deck_with({"equation.alpha=3/4"}).spec.orders);
  for (const std::string order : {"x/2", "{core: 0.5}", "{file: a.txt}"}) {
    CHECK(deck_with({"equation.alpha=" + order}).spec.orders);
  }
  CHECK_THROWS_WITH(deck_with({"equation.alpha=0,5"}), Says("has a comma"));
}

TEST_CASE("Terms and observables have a greatest count") {
  const auto list_of = [](int count, const std::string& item) {
    std::string list = "[";
    for (int k = 0; k < count; ++k) list += item + std::to_string(k) + "}, ";
    return list + "]";
  };
  CHECK(deck_with({"source=" + list_of(32, "{type: constant, value: ")}).spec.more_sources.size() ==
        32);
  CHECK_THROWS_WITH(deck_with({"source=" + list_of(33, "{type: constant, value: ")}),
                    Says("may have 32"));
  CHECK_THROWS_WITH(deck_with({"observe=" + list_of(1001, "{mean: 1, name: ")}),
                    Says("may have 1000"));
}

TEST_CASE("Only the deck's own input paths are relative to it") {
  const std::string more = "source: {type: file, file: v.txt}\noutput: {solution: [y.CSV, y.vtu]}";
  const Deck deck = deck_plus(more, {"initial={type: file, file: u.txt}"});
  CHECK(std::get<FileField>(*deck.spec.source).file == "in/v.txt");
  CHECK(std::get<FileField>(deck.spec.initial).file == "u.txt");
  CHECK(deck.solutions.at(0).path == "y.CSV");
  CHECK(deck.solutions.at(1).format == SolutionFile::Format::vtu);
}

TEST_CASE("Overrides apply in order, and leave an alias's other uses alone") {
  const Deck deck = deck_plus("run: {paths: &n 5, seed: *n, verify: true}",
                              {"run.paths=6", "run.paths=7", "run.verify=null", "source.x=null"});
  CHECK(deck.options.paths == 7);
  CHECK(deck.options.seed == 5);
  CHECK_FALSE(deck.verify);
}

TEST_CASE("A key is traced to its line, or to the nearest key around it") {
  const Deck deck = deck_with({"equation.time=-1"});
  const auto place = [&](const char* key) { return origin_of(deck.settings, key).text(); };
  CHECK(place("equation.alpha") == "in/deck.yaml:5");
  CHECK(place("equation.beta") == "in/deck.yaml:4");
  CHECK(place("initial.at") == "in/deck.yaml:7");
  CHECK(place("run.paths") == "in/deck.yaml");
  CHECK(place("equation.time") == "--set equation.time=-1");
}

TEST_CASE("The library's options become the deck's keys") {
  CHECK(in_deck_words("`paths``times` or `method: automatic`, `method: fast` in a`b.csv `") ==
        "run.pathsequation.time or run.method: auto, run.method: fast in a`b.csv `");
  const SettingError error("run.checkpoint", "differs in `functionals`.");
  CHECK(placed_in(deck_plus("run: {checkpoint: c7}"), error, "c7").what() ==
        std::string("in/deck.yaml:9: run.checkpoint (c7) differs in observe."));
}

TEST_CASE("A mistake in a deck is named with its line") {
  const auto [more, message] = GENERATE(table<std::string, std::string>({
      {"run:\n  pahts: 1", ":10: run.pahts is not a known key. Did you mean 'paths'?"},
      {"Output: {}", ":9: Output is not a known key. Did you mean 'output'?"},
      {"run:\n  seed: 1\n  seed: 2", ":11: the key 'seed' is repeated from line 10"},
      {"  value: 0,5", ":9: initial.value must be a number: '0,5' has a comma"},
      {"run: {tolerance: 0,5}", "decimal point"},
      {"  value: .nan", ":9: initial.value must be a number"},
      {"  value:", ":9: initial.value has no value"},
      {"run:\n  entries:\n  - 1\n  - 1.5", ":12: run.entries is 1.5, but must be a whole number"},
      {"run: {entries: []}", "run.entries is an empty list"},
      {"run: {paths: -1}", "must be 0 or more"},
      {"run: {paths: 1e30}", "run.paths is 1e30"},
      {"run: {paths: 100.000}", "without a point"},
      {"run: {paths: [1]}", "run.paths is a list"},
      {"run: {method: fsat}", "Did you mean 'fast'?"},
      {"run: {checkpoint_seconds: -1}", "must be 0 or more"},
      {"run: fast", ":9: run must hold keys"},
      {"source: {value: 1}", ":9: source.type is missing"},
      {"  in_time: t", ":9: initial.in_time is not a known key"},
      {"source: {type: impulse, in_time: x}", "'x' is unknown. The names here are t and"},
      {"source: {type: formula, value: max(x, y)}", "Put a formula in quotes"},
      {"observe:\n- {name: a, mean: 1}\n- {name: a, mean: x}", ":11: observe[2].name is 'a' again"},
      {"observe: {name: a, mean: 1, at: [0, 0]}", "observe needs exactly one of"},
      {"observe: {name: \"a\\n=b\", mean: 1}", "must be one line"},
      {"output: {observables: c.csv}", "needs a section observe"},
      {"output: {solution: y.txt}", "must end in .csv, .mtx or .vtu"},
      {"output: {plot: y.jpg}", "must end in .png"},
      {"output: {report: ''}", "not a name that a file can have"},
      {"run: [1,", "this is not YAML"},
      {"---\nrun: {}", ":10: there is more after the deck's end"},
      {"run: &a [*a]", "part of what it names"},
      {"run: " + std::string(5000, '[') + std::string(5000, ']'), "nested more than 16 deep"},
  }));
  CHECK_THROWS_WITH(deck_plus(more), Says("in/deck.yaml:") && Says(message));
}

TEST_CASE("Text that YAML would misread is refused with its cause") {
  const auto [more, message] = GENERATE(table<std::string, std::string>({
      {"# é\noutput:\n  report: 'a\nrun: {}\n", ":11: the quote ' that opens here is never closed"},
      {"output:\n  report: \"a\n  plot: \"b.png\"", ":10: the quote \" that opens here takes in"},
      {"observe:\n- {name: 'a, mean: 1}\n- {name: b', mean: x}",
       "takes in the key 'name' of line 11"},
      {"  value: \"1\" + 2", ":9: text follows the closing quote"},
      {"  value: ! (x > 0)", ":9: YAML takes '!' for a tag"},
      {"  value: !(x > 0)", "(a) == 0 for not a"},
      {"  value: && 1", "YAML takes '&&' for an anchor"},
      {"  value: |x - 1|", "Write abs(a)"},
      {"  value: - 1", "starts with - needs quotes"},
      {"  value: x < 0 ? 1 : 2", "Put a formula in quotes"},
      {"  value:\n    x < 0 ? 1 : 2", ":10: YAML takes 'x < 0 ? 1' for a key"},
      {"  value: 1\n  + 2", "indent its further lines"},
      {"  at: [max(0,1), 0]", "YAML takes 'max(0' for the whole value"},
      {"source: {type: regions, values: {a: 1,5}}", "decimal point"},
      {R"(output: {report: "out\new.json"})", "use single quotes"},
      {R"(output: {report: "C:\data"})", "Use single quotes"},
  }));
  CHECK_THROWS_WITH(deck_plus(more), Says("in/deck.yaml:") && Says(message));
}

TEST_CASE("What may have been meant differently, or has no effect, is doubted") {
  const auto [more, message] = GENERATE(table<std::string, std::string>({
      {"  at: [0,5, 0]", ":9: initial.at has 3 numbers, since every comma parts two"},
      {"run: {entries: [1,024]}", "run.entries has 2 numbers"},
      {"observe:\n- name: probe #1\n  mean: 1", ":10: observe[1].name is 'probe', since"},
      {"output:\n  solution: a.csv, b.vtu", "names the one file 'a.csv, b.vtu'"},
      {"output:\n  report: a.json\n    plot:b.png", "the next line's indent"},
      {"output:\n  solution:\n  - a.csv\n    - b.csv", "Align the dashes"},
      {"output:\n  report: a.json\"", "Its quotes are part of that name"},
      {"run: {checkpoint: off}", "run.checkpoint names the one file 'off'"},
      {"run: {method: deterministic, checkpoint: c}", "run.checkpoint has no effect with"},
      {"run: {method: classic, plan_paths: 9}", "run.plan_paths has no effect with"},
      {"run: {checkpoint_seconds: 5}", "has no effect without run.checkpoint"},
  }));
  CHECK_THAT(doubts_in(deck_plus(more).settings).at(0), Says("in/deck.yaml:") && Says(message));
}

TEST_CASE("An override that may have been meant differently is doubted") {
  const auto doubt = [](const Overrides& overrides) {
    return doubts_in(deck_plus("run: {paths: 5}", overrides).settings).at(0);
  };
  CHECK_THAT(doubt({"initial.value=1 #+ 2"}), Says("initial.value is '1', since"));
  CHECK_THAT(doubt({"run.pahts=null"}), Says("run.paths stays"));
  CHECK_THAT(doubt({"initial={type: constant, value: 0}", "equation.beta=2"}),
             Says("equation.beta has no effect"));
  CHECK_THROWS_WITH(deck_with({"output.report=#1"}), Says("for a comment"));
}

TEST_CASE("Unusual YAML that means what it says is read without a word") {
  const Deck deck = deck_plus(R"(  at: [0,0] # it's "here
  value: !!float 2
source:
- {type: formula, value: "x < 0 ?
    y: 2", in_time: &on t}
- type: formula
  value: x
    - y
  in_time: *on
observe: [{name: 'it''s é #1', at: [0.5,0, 0]}, {name: 5" pipe (a), index: 1}]
run: {paths: 5, entries: [1,2, 10,11]}
output:
  report: >
    run 1.5 a.json
  solution: y.csv #1
)",
                              {"run.method=deterministic", "run.points=null", "output.plot=null"});
  CHECK(doubts_in(deck.settings).empty());
  CHECK(deck.report == "run 1.5 a.json");
  CHECK(deck.spec.observables.at(0).name == "it's é #1");
  CHECK(std::get<FormulaField>(deck.spec.more_sources.at(1).field).value.text() == "x - y");
}

TEST_CASE("A mistake in an override names the --set") {
  CHECK_THROWS_WITH(deck_with({"run.sed=2"}), Says("--set run.sed=2: run.sed is not a known key"));
  CHECK_THROWS_WITH(deck_with({"run.seed={"}), Says("--set run.seed={: this is not YAML"));
  CHECK_THROWS_WITH(deck_with({"problem.m.x=1"}), Says("'m' holds a value"));
  CHECK_THROWS_WITH(deck_with({"initial=null"}), Says("in/deck.yaml: initial is missing"));
  for (const char* malformed : {"run.seed", "run.seed=", "run.seed= ", "=1", "run..seed=1"}) {
    CHECK_THROWS_WITH(deck_with({malformed}), Says("write KEY=VALUE"));
  }
}

TEST_CASE("A deck file is decoded, and refused where it is missing or too large") {
  const ScratchFolder folder;
  CHECK(read_deck_text(folder.write("bom.yaml", "\xef\xbb\xbfrun:\xc2\xa0\r\n")) == "run: \n");
  CHECK_THROWS_WITH(read_deck_text(folder.path() / "absent"), Says("absent: the deck cannot be"));
  CHECK_THROWS_WITH(read_deck_text(folder.path()), Says("the deck cannot be read"));
  CHECK_THROWS_WITH(read_deck_text(folder.write("big", std::string(max_deck_bytes + 1, '#'))),
                    Says("at most 1 MB"));
}

}  // namespace fracwalk::testing
