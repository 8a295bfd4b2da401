#include "fracwalk/app/restart.hpp"

#include <exception>

#include "fracwalk/app/checkpoint_file.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

namespace fs = std::filesystem;

/// Each `kill -9` in the middle of a write leaves a temporary file behind. In a folder of their own
/// these can be cleared away without touching another run's.
void write_through_own_folder(const fs::path& checkpoint, const WalkState& state) {
  const fs::path target = fs::weakly_canonical(checkpoint);
  const fs::path folder = target.string() + ".partial";
  if (fs::is_directory(folder)) fs::remove_all(folder);
  fs::create_directory(folder);
  const fs::path draft = folder / target.filename();
  write_checkpoint(draft, state);
  fs::rename(draft, target);
  fs::remove(folder);
}

}  // namespace

Restart::Restart(const Deck& deck, bool resume, const Communicator& ranks, Terminal& terminal)
    : deck_(deck), terminal_(terminal) {
  std::error_code missing;
  if (resume) {
    load(ranks);
  } else if (deck.options.method != Method::deterministic &&
             fs::is_regular_file(deck.checkpoint, missing)) {
    must_set_aside_ = true;
    terminal.warn(concat(deck.checkpoint.string(), " exists, but without --resume the run starts ",
                         "from the beginning. The file will be kept as ",
                         set_aside_name(deck.checkpoint).string(), "."));
  }
}

void Restart::attach_to(Monitor& monitor) {
  if (deck_.checkpoint.empty()) return;
  monitor.on_checkpoint = [this](const WalkState& state) { save(state); };
  monitor.checkpoint_seconds = deck_.checkpoint_seconds;
  monitor.resume_from = start_ ? &*start_ : nullptr;
}

void Restart::load(const Communicator& ranks) {
  const fs::path& file = deck_.checkpoint;
  if (file.empty()) {
    throw SettingError("run.checkpoint", "is missing, but --resume needs it. Name the file.");
  }
  ranks.fail_together([&] {
    std::error_code missing;
    if (ranks.is_root() && fs::exists(file, missing)) start_ = read_checkpoint(file);
  });
  if (!ranks.any(start_.has_value())) {
    terminal_.warn(file.string() + " does not exist yet, so the run starts from the beginning.");
    return;
  }
  if (!start_) start_.emplace();
  std::vector header{start_->fingerprint, start_->batches, start_->steps};
  ranks.broadcast(header);
  ranks.broadcast(start_->sums);
  start_ = WalkState{header[0], header[1], header[2], std::move(start_->sums)};
}

// Does not throw, since the run can go on and its result can still be written.
void Restart::save(const WalkState& state) {
  try {
    if (must_set_aside_ && fs::exists(deck_.checkpoint)) {
      fs::rename(fs::canonical(deck_.checkpoint), set_aside_name(deck_.checkpoint));
    }
    must_set_aside_ = false;
    if (fs::is_other(deck_.checkpoint)) {  // A rename would replace the device itself.
      write_checkpoint(deck_.checkpoint, state);
    } else {
      write_through_own_folder(deck_.checkpoint, state);
    }
    failure_.reset();
  } catch (const std::exception& error) {
    failure_ = error.what();
    terminal_.warn("a checkpoint was not saved. " + *failure_);
  }
}

fs::path set_aside_name(const fs::path& checkpoint) { return checkpoint.string() + ".previous"; }

}  // namespace fracwalk
