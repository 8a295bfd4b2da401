// Sources in time against closed forms, for D^α y = −λ y + g on two nodes that stay equal.
#include "fracwalk/problem/timed_terms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <random>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/solver/verify.hpp"
#include "fracwalk/walk/saved/fingerprint.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

using Real = long double;

/// The closed forms need α = 1 or λ = 0.
struct Box {
  double alpha;
  double loss;
  double time;

  [[nodiscard]] HostSystem system(HostSystem::TimedSource source) const {
    HostSystem both =
        dense_system({{-1 / time - loss, 1 / time}, {1 / time, -1 / time - loss}}, {0, 0});
    source.shape = {1, 1};
    both.timed_sources = {source};
    return both;
  }

  [[nodiscard]] Options options(Method method = Method::deterministic) const {
    return walk_options(alpha, {time}, 3000, method);
  }

  [[nodiscard]] Real after_pulse(Real start, Real end) const {
    const Real width = std::min<Real>(end, time) - start;
    const Real lag = time - start;
    if (width <= 0) return 0;
    if (loss != 0) return std::exp(-loss * (lag - width)) * -std::expm1(-loss * width) / loss;
    return std::pow(lag, alpha) * -std::expm1(alpha * std::log1p(-width / lag)) /
           std::tgamma(1.0L + alpha);
  }

  /// For g = exp(s t). Where α < 1, |s t| must be below 10 or above 40.
  [[nodiscard]] std::complex<Real> under(std::complex<Real> s) const {
    const Real t = time;
    const std::complex<Real> z = s * t;
    std::complex<Real> sum = 0;
    if (std::abs(z) < 10 && loss == 0) {
      std::complex<Real> term = 1 / std::tgamma(1.0L + alpha);
      for (int k = 1; k < 100; term *= z / (Real(alpha) + k++)) sum += term;
      return std::pow(t, Real(alpha)) * sum;
    }
    if (alpha == 1) return (std::exp(z) - std::exp(-loss * t)) / (s + Real(loss));
    std::complex<Real> term = 1 / std::tgamma(Real(alpha)) / z;
    for (int k = 1; k < 35; term *= (Real(alpha) - k++) / z) sum += term;
    return std::pow(t, Real(alpha)) * (std::exp(z) * std::pow(z, -Real(alpha)) - sum);
  }
};

HostSystem::TimedSource from_formula(const std::string& text) {
  ProblemSpec spec;
  spec.more_sources.push_back({ConstantField{}, Formula(text, Formula::Of::time, "in_time")});
  System system;
  system.timed_sources.resize(1);
  set_time_factors(spec, system);
  return {{}, system.timed_sources[0].in_time, system.timed_sources[0].known};
}

struct Drawn {
  Box box;
  std::string formula;
  std::vector<double> breakpoints;
  Real truth = 0;
};

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double share() { return 0x1p-53 * double(engine_() >> 11); }
  double decades(double least, double most) {
    return std::pow(10, least + (most - least) * share());
  }

 private:
  std::mt19937_64 engine_;
};

void draw_pulse(Dice& dice, Drawn& drawn) {
  const double start = drawn.box.time * (dice.share() < 0.5 ? dice.share() : dice.decades(-12, 0));
  const double end = start + std::max(start, drawn.box.time / 100) * dice.decades(-12, 0);
  drawn.formula = "t > " + shortest_text(start) + " && t < " + shortest_text(end);
  drawn.breakpoints = {start, end};
  drawn.truth = drawn.box.after_pulse(start, end);
}

void draw_bell(Dice& dice, Drawn& drawn) {
  const double centre = drawn.box.time * dice.decades(-6, -0.3);
  const double width = centre * dice.decades(-10, -1);
  drawn.formula = "exp(-((t - " + shortest_text(centre) + ") / " + shortest_text(width) + ")^2)";
  drawn.breakpoints = {centre};
  // The trapezoidal rule converges faster than any power on a bell.
  const Box& box = drawn.box;
  for (int k = -32; k <= 32; ++k) {
    const Real lag = Real(box.time) - centre - Real(width) * k / 4;
    drawn.truth += Real(width) / 4 * std::exp(-k * k / 16.0L - box.loss * lag) *
                   std::pow(lag, box.alpha - 1.0L) / std::tgamma(Real(box.alpha));
  }
}

void draw_train(Dice& dice, Drawn& drawn) {
  const double period = drawn.box.time / dice.decades(0, 3.3);
  const double width = period * dice.decades(-7, -0.1);
  drawn.formula = "mod(t, " + shortest_text(period) + ") < " + shortest_text(width);
  for (int k = 0; k * period < drawn.box.time; ++k) {
    drawn.breakpoints.insert(drawn.breakpoints.end(), {k * period, k * period + width});
    drawn.truth += drawn.box.after_pulse(k * Real(period), k * Real(period) + width);
  }
}

/// A rate times the time, which leaves out those that have no good series.
double draw_rate(Dice& dice, const Box& box, double least, double most) {
  const double product = dice.decades(least, most);
  return (product >= 10 && product <= 40 ? product / 5 : product) / box.time;
}

void draw_wave(Dice& dice, Drawn& drawn) {
  const double rate = draw_rate(dice, drawn.box, -3, 4.8);
  const double offset = dice.share() < 0.5 ? 0 : 1;
  drawn.formula = shortest_text(offset) + " + sin(" + shortest_text(rate) + " * t)";
  drawn.truth = offset * drawn.box.after_pulse(0, HUGE_VAL) + drawn.box.under({0, rate}).imag();
}

void draw_decay(Dice& dice, Drawn& drawn) {
  const double rate = draw_rate(dice, drawn.box, -2, 12);
  drawn.formula = "exp(-" + shortest_text(rate) + " * t)";
  drawn.truth = drawn.box.under(-rate).real();
}

Drawn draw_source(int seed) {
  Dice dice(seed);
  Drawn drawn{{1, 0, dice.decades(-6, 6)}, {}, {}};
  const double kind = dice.share();
  if (kind < 0.4) drawn.box.alpha = 0.1 + 0.9 * dice.share();
  if (kind > 0.6)
    drawn.box.loss = (kind > 0.95 ? -dice.decades(-1, 0.7) : dice.decades(-1, 4)) / drawn.box.time;
  std::array{draw_pulse, draw_bell, draw_train, draw_wave, draw_decay}[seed % 5](dice, drawn);
  return drawn;
}

double daily_dose(double time) { return std::fmod(time, 24) < 0.25 ? 1 : 0; }

std::uint64_t fingerprint_of(const HostSystem::TimedSource& source) {
  const Box box{1, 0, 10};
  return problem_fingerprints(on_device(box.system(source)), box.options()).front();
}

}  // namespace

TEST_CASE("Drawn pulses, trains, waves and decays are within their stated errors") {
  constexpr int sources = 125;
  const bool is_formula = GENERATE(true, false);
  int done = 0;
  int sharp = 0;
  for (int seed = 0; seed < sources; ++seed) {
    const Drawn drawn = draw_source(is_formula ? seed : sources + seed);
    HostSystem::TimedSource source = from_formula(drawn.formula);
    if (!is_formula) source.known = {drawn.breakpoints};
    const Result result = run(drawn.box.system(source), drawn.box.options());
    CAPTURE(is_formula, seed, drawn.formula, drawn.box.alpha, drawn.box.loss, drawn.box.time);
    CHECK_THAT(result.values[0], WithinAbs(double(drawn.truth), result.std_errors[0]));
    done += int(result.outcome == Outcome::done);
    sharp += int(result.std_errors[0] < 1e-5 * std::abs(drawn.truth));
  }
  CHECK(done >= 0.95 * sources);
  // The rest have died away, or are pulses of which double precision holds few digits.
  CHECK(sharp >= 0.7 * sources);
}

TEST_CASE("Walks follow drawn sources too") {
  for (int seed = 1000; seed < 1025; ++seed) {
    const Drawn drawn = draw_source(seed);
    if (drawn.box.loss < 0 || drawn.box.loss * drawn.box.time > 10) continue;
    const Result result =
        run(drawn.box.system(from_formula(drawn.formula)), drawn.box.options(Method::fast));
    CAPTURE(seed, drawn.formula, drawn.box.alpha, drawn.box.loss, drawn.box.time);
    CHECK(result.outcome == Outcome::done);
    CHECK_THAT(result.values[0], WithinAbs(double(drawn.truth), 5 * result.std_errors[0]));
  }
}

TEST_CASE("A formula's bounds find what it does, however it is written") {
  const auto [formula, time, integral] = GENERATE(table<std::string, double, double>({
      {"1 + sin(2*pi*t)", 1e4, 1e4},
      {"max(0, sin(2*pi*t))", 1e3, 1e3 / pi},
      {"cos(2*pi*t) > 0.5", 999, 333},
      {"t - floor(t) < 1e-4", 1e3, 0.1},
      {"mod(t - mod(t, 1), 7) < 5", 700, 500},
      {"sin(pi*t)^1000", 10, 10 * std::exp(std::lgamma(500.5) - std::lgamma(501)) / std::sqrt(pi)},
      {"abs(t - 5) < 1e-7 ? 1e7 : 1", 10, 12 - 2e-7},
      {"max(0, 1 - abs(t - 5) / 1e-6)", 10, 1e-6},
      {"1 / (1 + ((t - 5) / 1e-8)^2)", 10, pi * 1e-8},
      {"1 / cosh((t - 5) / 1e-7)^2", 10, 2e-7},
      {"erf((t - 5) / 1e-9) - tanh((t - 5.000001) / 1e-9)", 10, 2e-6},
      {"sign(t - 3) - sign(t - 3.00001)", 10, 2e-5},
      {"1 / (1 + exp(-(t - 5) / 1e-6))", 10, 5},
      {"2^(-t)", 1e9, 1 / std::log(2)},
      {"1e50 * (t < 1e-50)", 1, 1},
      {"sin(t - 5) / (t - 5)", 10, 3.099862489889348},
      {"(1 - exp(-t)) / t", 1, 0.796599599297053},
      {"exp(-1/t) / t^1.5", 1e6, std::sqrt(pi) * std::erfc(1e-3)},
      {"max(t, sin(t))", 1, 0.5},
      {"t * sin(1/t)", 1, 0.378530017124161},
  }));
  const Box box{1, 0, time};
  const Result result = run(box.system(from_formula(formula)), box.options());
  CAPTURE(formula);
  CHECK_THAT(result.values[0], WithinAbs(integral, result.std_errors[0]));
  CHECK(result.std_errors[0] < 1e-6 * integral);
}

TEST_CASE("Each of many times is right, within a train and after it") {
  const Box last{0.6, 0, 5000};
  Options options = last.options();
  options.equation.times = {0.1, 24, 24.1, 24.25, 1000.1, 1000.3, 4000, 5000};
  const Result result = run(last.system(from_formula("mod(t, 24) < 0.25 && t < 3000.5")), options);
  for (std::size_t k = 0; k < options.equation.times.size(); ++k) {
    Real truth = 0;
    for (int start = 0; start <= 3000; start += 24) {
      truth += Box{0.6, 0, options.equation.times[k]}.after_pulse(start, start + 0.25);
    }
    CHECK_THAT(result.values[2 * k], WithinRel(double(truth), 1e-7));
  }
}

TEST_CASE("A callable with no breakpoints is sampled out of step with any period") {
  using Function = std::function<double(double)>;
  const auto [g, time, integral] = GENERATE(table<Function, double, double>({
      {[](double t) { return 1 + std::sin(2 * pi * t); }, 1024, 1024},
      {[](double t) { return 1 + std::cos(2 * pi * t); }, 8192, 8192},
      {daily_dose, 4800, 50},
      {daily_dose, 48'000, 500},
      {[](double t) { return t > 500.3 && t < 500.31 ? 1.0 : 0.0; }, 1000, 0.01},
      {[](double t) { return t + (std::fmod(t + 0.5, 1) < 1e-3 ? 1 : 0); }, 100, 5000.1},
      {[](double t) { return t > 0.3 ? std::pow(t - 0.3, -0.2) : 0; }, 1.3, 1.25},
      {[](double t) { return double(float(std::exp(-t))); }, 1e6, 1},
  }));
  const Box box{1, 0, time};
  const Result result = run(box.system({{}, g}), box.options());
  CAPTURE(time, integral);
  CHECK(result.outcome == Outcome::done);
  CHECK_THAT(result.values[0], WithinAbs(integral, result.std_errors[0]));
  CHECK(result.std_errors[0] < 1e-6 * integral);
}

TEST_CASE("What cannot be resolved is stated, and is not trusted") {
  const Box box{1, 0, 1000};
  // Probes meet a few pulses of the first train. Only the ends of fits meet any of the second.
  const int kind = GENERATE(0, 1, 2);
  const bool is_formula = kind == 2;
  const auto rare = [kind](double time) {
    if (kind == 0) return std::fmod(time + 0.5, 1) < 1e-5 ? 1.0 : 0.0;
    return std::fmod(time, 1) < 1e-9 ? 1e4 : 0.0;
  };
  const HostSystem system = box.system(is_formula ? from_formula("1e18 * (t > 7 && t < 7 + 1e-20)")
                                                  : HostSystem::TimedSource{{}, rare});
  const Result result = run(system, box.options());
  CHECK(result.outcome == Outcome::untrusted);
  CHECK_THAT(result.values[0], WithinAbs(0.01, result.std_errors[0]));
}

TEST_CASE("A source on a fast rotation is right, or is not trusted") {
  const double angle = GENERATE(40.0, 900.0, 20'000.0);
  const double rate = angle / std::sqrt(3.0);
  HostSystem system =
      dense_system({{0, rate, -rate}, {-rate, 0, rate}, {rate, -rate, 0}}, {0, 0, 0});
  system.timed_sources = {from_formula("t > 0.02")};
  system.timed_sources[0].shape = {2, -1, -1};
  const Result result = run(system, walk_options(1, {1}, 1, Method::deterministic));
  CHECK((result.outcome == Outcome::done) == (angle < 1000));
  CHECK_THAT(result.values[0], WithinAbs(2 * std::sin(0.98 * angle) / angle, result.std_errors[0]));
}

TEST_CASE("Verify finds a pulse that the run's own way of looking missed") {
  const Box box{1, 0, 1};
  HostSystem::TimedSource source = from_formula("1 + (t > 0.7 && t < 0.7001)");
  const auto status = [&] {
    const HostSystem system = box.system(source);
    return verify(on_device(system), box.options(), run(system, box.options())).status;
  };
  CHECK(status() == Verification::Status::passed);
  source.known.bounds = [](double /*first*/, double /*last*/) { return TimeBounds{1, 1, 0}; };
  CHECK(status() == Verification::Status::failed);
}

TEST_CASE("Fingerprints tell sources apart that differ between any samples") {
  const auto print = [](const std::string& formula) {
    return fingerprint_of(from_formula(formula));
  };
  CHECK(print("t > 5 && t < 5 + 1e-9") != print("t > 5 && t < 5 + 2e-9"));
  CHECK(print("t > 5 && t < 5 + 1e-9") == print("(t>5.0) && (t<5+.1e-8)"));
  const auto pulse = [](double start, double end) {
    return fingerprint_of(
        {{}, [=](double time) { return time > start && time < end ? 1.0 : 0.0; }});
  };
  CHECK(pulse(5.0005, 5.002) != pulse(5.0005, 5.0015));
  CHECK(pulse(5.0005, 5.0015) != pulse(5.001, 5.002));
}

TEST_CASE("A breakpoint that is no time is refused") {
  const Box box{1, 0, 1};
  CHECK_THROWS_WITH(run(box.system({{}, daily_dose, {{0.5, NAN}}}), box.options()),
                    Says("the breakpoint nan"));
}

}  // namespace fracwalk::testing
