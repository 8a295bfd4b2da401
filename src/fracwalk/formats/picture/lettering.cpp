#include "fracwalk/formats/picture/lettering.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>
#include <utility>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/formats/detail/text/unicode.hpp"
#include "fracwalk/formats/picture/glyphs.hpp"

namespace fracwalk::picture {
namespace {

using Stroke = std::vector<Spot>;

constexpr int pieces_a_curve = 24;
constexpr double letter_gap = 3.3;
constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
constexpr std::u32string_view on_the_line = U"0123456789-";

Spot read_spot(std::istream& path) {
  Spot spot{};
  path >> spot.x >> spot.y;
  return spot;
}

void add_curve(std::istream& path, Stroke& stroke) {
  const Spot from = stroke.back();
  const Spot lean = read_spot(path);
  const Spot to = read_spot(path);
  for (int k = 1; k <= pieces_a_curve; ++k) {
    const double t = double(k) / pieces_a_curve;
    const double s = 1 - t;
    stroke.push_back({s * s * from.x + 2 * s * t * lean.x + t * t * to.x,
                      s * s * from.y + 2 * s * t * lean.y + t * t * to.y});
  }
}

void add_arc(std::istream& path, Stroke& stroke) {
  const Spot centre = read_spot(path);
  const Spot radius = read_spot(path);
  const auto [from, to] = read_spot(path);
  for (int k = 0; k <= pieces_a_curve; ++k) {
    const double angle = (from + (to - from) * k / pieces_a_curve) * pi / 180;
    stroke.push_back(
        {centre.x + radius.x * std::cos(angle), centre.y + radius.y * std::sin(angle)});
  }
}

std::vector<Stroke> glyph_strokes(char32_t character) {
  std::istringstream path{std::string(glyph_path(character))};
  path.imbue(std::locale::classic());
  std::vector<Stroke> strokes;
  char command = 0;
  while (!(path >> std::ws).eof()) {
    if (path.peek() >= 'A') path >> command;
    if (command == 'M' || command == 'O') strokes.emplace_back();
    if (command == 'M' || command == 'L') {
      strokes.back().push_back(read_spot(path));
    } else if (command == 'Q') {
      add_curve(path, strokes.back());
    } else {
      add_arc(path, strokes.back());
    }
  }
  return strokes;
}

}  // namespace

Lettering::Lettering(std::string_view text, double height) : pen_width_(height / 9.5) {
  double left = 0;
  while (!text.empty()) {
    const char32_t character = detail::take_character(text).value_or(U'?');
    const std::size_t superscript = superscripts.find(character);
    const bool is_raised = superscript != std::u32string_view::npos;
    const double scale = (is_raised ? 0.7 : 1) * height / capital_height;
    const double baseline = is_raised ? 0.05 * height : -0.5 * height;
    for (Stroke& stroke : glyph_strokes(is_raised ? on_the_line[superscript] : character)) {
      for (Spot& spot : stroke) {
        spot = {left + scale * spot.x, baseline + scale * spot.y};
        width_ = std::max(width_, spot.x);
      }
      strokes_.push_back(std::move(stroke));
    }
    left = width_ + scale * letter_gap;
  }
}

void Lettering::draw(Canvas& canvas, Spot anchor, double align, const Colour& colour) const {
  draw_along(canvas, {anchor.x - align * width_, anchor.y}, {1, 0}, colour);
}

void Lettering::draw_upright(Canvas& canvas, Spot anchor) const {
  draw_along(canvas, {anchor.x, anchor.y + width_ / 2}, {0, -1}, ink);
}

void Lettering::draw_along(Canvas& canvas, Spot start, Spot direction, const Colour& colour) const {
  const auto place = [&](Spot spot) {
    return Spot{start.x + spot.x * direction.x + spot.y * direction.y,
                start.y + spot.x * direction.y - spot.y * direction.x};
  };
  for (const Stroke& stroke : strokes_) {
    for (std::size_t k = 1; k < stroke.size(); ++k) {
      canvas.stroke(place(stroke[k - 1]), place(stroke[k]), pen_width_, colour);
    }
  }
}

std::string power_of_ten(int exponent) {
  std::string text = "10";
  for (const char digit : std::to_string(exponent)) {
    detail::append_character(text, superscripts[on_the_line.find(digit)]);
  }
  return text;
}

}  // namespace fracwalk::picture
