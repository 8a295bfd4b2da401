#include "fracwalk/app/deck/yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <optional>
#include <sstream>
#include <utility>
#include <vector>

#include "fracwalk/app/deck/yaml_traps.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

using Kind = Setting::Kind;

/// Works on the parser's events, because yaml-cpp's own tree has no limits and hides repeated keys.
class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, Source source)
      : text_(text),
        source_(std::make_shared<const Source>(std::move(source))),
        root_{Kind::null, {source_}} {}

  [[nodiscard]] Origin at(const YAML::Mark& mark) const { return {source_, mark.line + 1}; }
  Setting take_root() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { ++documents_; }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const bool follows_closing_dashes = documents_ == 2 && open_.empty();
    if (!follows_closing_dashes) add({Kind::null, at(mark)}, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Setting scalar{Kind::text, at(mark), value};
    check_as_written(scalar, next_role(), text_, mark.pos);
    add(std::move(scalar), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) throw at(mark).error("this alias is part of what it names.");
    count_copy(found->second, open_.size(), at(mark));
    Setting copy = found->second;
    copy.origin = at(mark);
    add(std::move(copy), YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open({Kind::list, at(mark)}, anchor);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open({Kind::section, at(mark)}, anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  /// A list or section whose end has not come yet.
  struct Open {
    Setting setting;
    YAML::anchor_t anchor;
    std::optional<Setting> key = {};  ///< That awaits its value.
    std::map<std::string, std::int64_t> line_of_key = {};
  };

  [[nodiscard]] Role next_role() const {
    if (open_.empty() || open_.back().key) return Role::value;
    return open_.back().setting.kind == Kind::list ? Role::item : Role::key;
  }

  void open(Setting setting, YAML::anchor_t anchor) {
    require_depth(open_.size(), setting.origin);
    open_.push_back({std::move(setting), anchor});
  }

  void close() {
    Open finished = std::move(open_.back());
    open_.pop_back();
    add(std::move(finished.setting), finished.anchor);
  }

  void add(Setting setting, YAML::anchor_t anchor) {
    if (documents_ > 1) {
      throw setting.origin.error("there is more after the deck's end. Remove it, or the '---'.");
    }
    count(setting, setting.origin);
    if (anchor != YAML::NullAnchor) {
      count_copy(setting, 0, setting.origin);
      anchored_[anchor] = setting;
    }
    if (open_.empty()) {
      root_ = std::move(setting);
    } else if (open_.back().setting.kind == Kind::list) {
      open_.back().setting.children.push_back(std::move(setting));
    } else {
      add_key_or_value(open_.back(), std::move(setting));
    }
  }

  static void add_key_or_value(Open& section, Setting setting) {
    if (section.key) {
      setting.name = std::move(section.key->text);
      setting.origin = section.key->origin;
      section.setting.children.push_back(std::move(setting));
      section.key.reset();
      return;
    }
    if (setting.kind != Kind::text) throw setting.origin.error("a key must be a word or a number.");
    const auto [first, is_new] = section.line_of_key.emplace(setting.text, setting.origin.line);
    if (!is_new) {
      throw setting.origin.error(concat("the key '", abridged(setting.text),
                                        "' is repeated from line ", first->second, ". Keep one."));
    }
    section.key = std::move(setting);
  }

  static void require_depth(std::size_t depth, const Origin& origin) {
    if (depth < max_deck_depth) return;
    throw origin.error(concat("lists and sections are nested more than ", max_deck_depth,
                              " deep. Look for a bracket that is not closed."));
  }

  /// Long texts count as several values, so that copies of one cannot fill the memory either.
  void count(const Setting& setting, const Origin& origin) {
    values_ += 1 + (setting.text.size() + setting.name.size() + setting.comment.size()) / 100;
    if (values_ <= max_deck_values) return;
    throw origin.error(concat("the deck has more than ", max_deck_values,
                              " values once its aliases are expanded. Use fewer of either."));
  }

  void count_copy(const Setting& setting, std::size_t depth, const Origin& origin) {
    require_depth(depth, origin);
    for (const Setting& child : setting.children) {
      count(child, origin);
      count_copy(child, depth + 1, origin);
    }
  }

  std::string_view text_;
  std::shared_ptr<const Source> source_;
  Setting root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Setting> anchored_;
  std::size_t values_ = 0;
  int documents_ = 0;
};

}  // namespace

Setting parse_yaml(const std::string& text, Source source) {
  TreeBuilder builder(text, std::move(source));
  std::istringstream stream(text);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw explain_yaml_error(text, builder.at(error.mark), error.msg);
  }
  return builder.take_root();
}

}  // namespace fracwalk
