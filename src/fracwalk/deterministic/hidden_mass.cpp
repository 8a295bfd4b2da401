#include "fracwalk/deterministic/hidden_mass.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/special/spectrum.hpp"

namespace fracwalk {
namespace {

/// Carries m_j = m_i a_ij / a_ji outwards from a first node of each connected part.
class MassSearch {
 public:
  MassSearch(const HostMatrix& a, const Halo& halo)
      : a_(a), halo_(halo), own_(a.rows - Ordinal(halo.ghosts())), mass_(a.rows) {}

  /// Empty where an entry has no mirror, or the values run away.
  std::vector<double> run() && {
    const Communicator& ranks = halo_.ranks();
    for (Ordinal start = 0; !ranks.any(has_failed_); halo_.fill(mass_.data())) {
      bool has_spread = false;
      for (Ordinal ghost = own_; ghost < a_.rows; ++ghost) {
        if (mass_[ghost] > 0) has_spread = spread_from(ghost) || has_spread;
      }
      if (ranks.any(has_spread)) continue;
      while (start < own_ && mass_[start] > 0) ++start;
      const auto first_rank = int(ranks.min(start < own_ ? ranks.rank() : ranks.size()));
      if (first_rank == ranks.size()) return std::move(mass_);
      // A part that goes on in another rank must be finished there before the next is begun.
      for (has_met_ghost_ = first_rank != ranks.rank(); !has_met_ghost_ && start < own_; ++start) {
        if (mass_[start] > 0 || has_failed_) continue;
        mass_[start] = 1;
        spread_from(start);
      }
    }
    return {};
  }

 private:
  /// Whether it reached any node.
  bool spread_from(Ordinal start) {
    found_.assign(1, start);
    for (std::size_t next = 0; next < found_.size() && !has_failed_; ++next) {
      const Ordinal i = found_[next];
      for (Offset k = a_.row_start[i]; k < a_.row_start[i + 1]; ++k) {
        const Ordinal j = a_.column[k];
        has_met_ghost_ = has_met_ghost_ || j >= own_;
        if (j >= own_ || mass_[j] > 0) continue;
        mass_[j] = mass_[i] * (a_.value[k] / entry_of(a_, j, i));
        has_failed_ = has_failed_ || !(mass_[j] > 1e-100 && mass_[j] < 1e100);
        found_.push_back(j);
      }
    }
    return found_.size() > 1;
  }

  const HostMatrix& a_;
  const Halo& halo_;
  Ordinal own_;
  std::vector<double> mass_;
  std::vector<Ordinal> found_;
  bool has_met_ghost_ = false;
  bool has_failed_ = false;
};

bool equals_its_transpose(const HostMatrix& a) {
  for (Ordinal i = 0; i < a.rows; ++i) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      if (a.column[k] > i && a.value[k] != entry_of(a, a.column[k], i)) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<double> hidden_mass(const HostMatrix& a, const Halo& halo) {
  const Communicator& ranks = halo.ranks();
  // Ranks search one after another, but they test this side by side.
  if (halo.is_shared() && !ranks.any(!equals_its_transpose(a))) return {};
  std::vector<double> mass = MassSearch(a, halo).run();
  if (!ranks.any(std::any_of(mass.begin(), mass.end(), [](double own) { return own != 1; }))) {
    return {};
  }

  // A drift can be made symmetric too, but by a B that spreads K's diagonal, where a mass evens it.
  const auto spread = [&](bool is_weighed) {
    double least = HUGE_VAL;
    double most = 0;
    for (Ordinal i = 0; i < a.rows; ++i) {
      const double own = std::abs(entry_of(a, i, i)) * (is_weighed ? mass[i] : 1);
      least = own > 0 ? std::min(least, own) : least;
      most = std::max(most, own);
    }
    most = ranks.max(most);
    return most / ranks.min(least);
  };
  const double weighed = spread(true);
  if (weighed > 100 * spread(false)) return {};
  return mass;
}

}  // namespace fracwalk
