#include "fracwalk/formats/picture/curve_figure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/picture/axis.hpp"
#include "fracwalk/formats/picture/lettering.hpp"

namespace fracwalk::picture {
namespace {

constexpr std::size_t most_curves = 12;
constexpr int panel_width = 900;
constexpr int panel_gap = 28;
constexpr double legend_type = 14;
constexpr double legend_step = 28;
constexpr double legend_indent = 62;
constexpr double most_legend_width = 320;

/// Okabe and Ito's, which stay apart for colour-blind readers.
constexpr std::array<Colour, 6> curve_colours{
    {{0, 114, 178}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}, {230, 159, 0}, {86, 180, 233}}};

struct Scale {
  bool is_logarithmic = false;
  Range range = {};  ///< Of the logarithms, if so.

  [[nodiscard]] double place(double value) const {
    return is_logarithmic ? std::log10(std::max(value, 1e-320)) : value;
  }
  void include(double value) { range.include(place(value)); }
  void add_margins(double share) {
    range = range.visible();
    range = range.widened(share * range.half_width());
  }
  [[nodiscard]] double fraction(double value) const {
    const double part = range.fraction(place(value));
    return part > 0 ? std::min(part, 1.0) : 0;
  }

  [[nodiscard]] Axis axis(const std::string& name, Side side, int length) const {
    if (!is_logarithmic) return {name, range, side, length};
    const int step = 1 + int(2 * range.half_width() * 70 / length);
    std::vector<Tick> ticks;
    for (int power = int(std::ceil(range.low)); power <= range.high; power += step) {
      ticks.push_back({range.fraction(power), power_of_ten(power)});
    }
    return {name, ticks, side};
  }
};

struct Panel {
  std::vector<const Curve*> curves;
  double size;
  Scale up = {};
};

using TimeOrder = std::vector<std::size_t>;

/// Whether they span two powers of ten, and the middle one is near the geometric mean of the ends.
bool goes_by_ratios(const std::vector<double>& values, const TimeOrder& order) {
  if (order.size() < 3 || *std::min_element(values.begin(), values.end()) <= 0) return false;
  const auto power = [&](std::size_t k) { return std::log10(values[order[k]]); };
  const double first = power(0);
  const double last = power(order.size() - 1);
  const double middle = power((order.size() - 1) / 2) + power(order.size() / 2);
  return std::abs(std::floor(last + 1e-9) - std::floor(first + 1e-9)) >= 2 &&
         std::abs(middle - first - last) < 0.35 * std::abs(last - first);
}

std::vector<Panel> panels_of(const Curves& curves) {
  std::vector<Panel> panels;
  for (std::size_t k = 0; k < std::min(curves.list.size(), most_curves); ++k) {
    const Curve& curve = curves.list[k];
    Range values{0, 0};
    for (const double value : curve.values) values.include(value);
    const double size = values.magnitude();
    auto panel = std::find_if(panels.begin(), panels.end(), [&](const Panel& other) {
      return other.curves.size() < curve_colours.size() &&
             std::max(size, other.size) <= 12 * std::min(size, other.size);
    });
    if (panel == panels.end()) panel = panels.insert(panel, {{}, size});
    panel->curves.push_back(&curve);
  }
  return panels;
}

Scale value_scale(const Panel& panel, const TimeOrder& order, bool may_be_logarithmic) {
  const auto is_a_power = [&](const Curve* curve) {
    const auto is_positive = [](const Measurement& point) { return point.value > 0; };
    return goes_by_ratios(curve->values, order) &&
           std::all_of(curve->measured.begin(), curve->measured.end(), is_positive);
  };
  Scale up{may_be_logarithmic && std::all_of(panel.curves.begin(), panel.curves.end(), is_a_power)};
  const auto include = [&](double value, double std_error) {
    for (const double sign : {-1, 0, 1}) {
      const double end = value + 2 * sign * std_error;
      if (end > 0 || !up.is_logarithmic) up.include(end);
    }
  };
  for (const Curve* curve : panel.curves) {
    for (const std::size_t k : order) include(curve->values[k], curve->std_errors[k]);
    for (const Measurement& point : curve->measured) include(point.value, point.std_error);
  }
  up.add_margins(0.1);
  return up;
}

/// Tints the samples between two lines, each given by its ends.
void shade_between(Canvas& canvas, const std::array<Spot, 2>& top,
                   const std::array<Spot, 2>& bottom, const Colour& colour) {
  const auto sample_at = [](double position) { return int(position * Canvas::samples); };
  const int first = sample_at(top[0].x);
  const int last = sample_at(top[1].x);
  for (int x = first; x < last; ++x) {
    const double way = double(x - first) / (last - first);
    const auto height = [&](const std::array<Spot, 2>& line) {
      return sample_at(line[0].y + way * (line[1].y - line[0].y));
    };
    for (int y = height(top); y < height(bottom); ++y) {
      canvas.sample(x, y) = mix(canvas.sample(x, y), colour, 0.25);
    }
  }
}

void draw_curves(Canvas& canvas, const Box& box, const Panel& panel, const Scale& across,
                 const std::vector<double>& times, const TimeOrder& order) {
  const bool has_dots = order.size() <= 60;
  const auto spot_of = [&](double time, double value) {
    return Spot{box.left + across.fraction(time) * box.width,
                box.bottom() - panel.up.fraction(value) * box.height};
  };
  for (std::size_t number = 0; number < panel.curves.size(); ++number) {
    const Curve& curve = *panel.curves[number];
    const Colour& colour = curve_colours[number];
    const auto spot = [&](std::size_t rank, double errors) {
      const std::size_t k = order[rank];
      return spot_of(times[k], curve.values[k] + errors * curve.std_errors[k]);
    };
    if (order.size() == 1) canvas.stroke(spot(0, 2), spot(0, -2), 4, mix(colour, white, 0.6));
    for (std::size_t k = 1; k < order.size(); ++k) {
      shade_between(canvas, {spot(k - 1, 2), spot(k, 2)}, {spot(k - 1, -2), spot(k, -2)}, colour);
    }
    for (std::size_t k = 0; k < order.size(); ++k) {
      if (k > 0) canvas.stroke(spot(k - 1, 0), spot(k, 0), 2, colour);
      if (has_dots) canvas.stroke(spot(k, 0), spot(k, 0), 6, colour);
    }
    const Colour dark = mix(colour, ink, 0.5);
    for (const auto& [time, value, error] : curve.measured) {
      canvas.stroke(spot_of(time, value - 2 * error), spot_of(time, value + 2 * error), 1.2, dark);
      canvas.stroke(spot_of(time, value), spot_of(time, value), 7, dark);
      canvas.stroke(spot_of(time, value), spot_of(time, value), 4, white);
    }

    const double y = box.top + (double(number) + 0.5) * legend_step;
    canvas.stroke({box.right() + 22.0, y}, {box.right() + legend_indent - 14, y}, 3, colour);
    const double fit =
        most_legend_width / std::max(Lettering(curve.name, legend_type).width(), 1.0);
    Lettering(curve.name, legend_type * std::min(fit, 1.0))
        .draw(canvas, {box.right() + legend_indent, y}, 0);
  }
}

void draw_rules(Canvas& canvas, const Box& box, const Axis& across, const Axis& up) {
  constexpr Colour pale{230, 233, 238};
  for (const Tick& tick : across.ticks()) {
    const double x = box.left + tick.fraction * box.width;
    canvas.stroke({x, double(box.top)}, {x, double(box.bottom())}, 1, pale);
  }
  for (const Tick& tick : up.ticks()) {
    const double y = box.top + (1 - tick.fraction) * box.height;
    canvas.stroke({double(box.left), y}, {double(box.right()), y}, 1, pale);
  }
}

}  // namespace

Canvas curve_figure(const Curves& curves, const std::string& title) {
  const std::vector<double>& times = curves.times;
  TimeOrder order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return times[a] < times[b]; });
  Scale across{goes_by_ratios(times, order)};
  for (const double time : times) across.include(time);
  across.add_margins(0.04);
  const Axis time_axis = across.axis("t", Side::bottom, panel_width);

  std::vector<Panel> panels = panels_of(curves);
  const int count = int(panels.size());
  const int height = std::max(190, 660 / std::max(count, 1) - 160 * int(count == 1));
  std::vector<Axis> value_axes;
  int left_room = 0;
  double legend_width = 0;
  for (Panel& panel : panels) {
    panel.up = value_scale(panel, order, across.is_logarithmic);
    value_axes.push_back(panel.up.axis("value", Side::left, height));
    left_room = std::max(left_room, value_axes.back().room());
    for (const Curve* curve : panel.curves) {
      legend_width = std::max(legend_width, Lettering(curve->name, legend_type).width());
    }
  }
  const auto box_of = [&](int panel) {
    return Box{page_margin + left_room, heading_room + panel * (height + panel_gap), panel_width,
               height};
  };
  const Box last = box_of(count - 1);
  const int right = last.right() + int(legend_indent + std::min(legend_width, most_legend_width));

  Canvas canvas(right + page_margin, last.bottom() + time_axis.room() + page_margin);
  for (int k = 0; k < count; ++k) {
    draw_rules(canvas, box_of(k), time_axis, value_axes[k]);
    draw_curves(canvas, box_of(k), panels[k], across, times, order);
    draw_frame(canvas, box_of(k));
    value_axes[k].draw(canvas, box_of(k));
  }
  time_axis.draw(canvas, last);
  const std::size_t all = curves.list.size();
  const bool has_data = std::any_of(curves.list.begin(), curves.list.end(),
                                    [](const Curve& curve) { return !curve.measured.empty(); });
  draw_heading(canvas, box_of(0), right, title,
               concat(all > most_curves ? concat("The first ", most_curves, " of ", all, ". ") : "",
                      has_data ? "Rings are data. Bars" : "Bands", " show ± 2 standard errors"));
  return canvas;
}

}  // namespace fracwalk::picture
