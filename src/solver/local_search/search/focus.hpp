// Where to move: the decisions that the objective or a broken constraint points to.
#pragma once

#include "solver/local_search/search/plan.hpp"

namespace utvpi::detail::solver::local {

/// A time that cannot slide, and why.
struct TightLink {
  TimeId time;
  Slack slack;
};

class Focus {
 public:
  explicit Focus(Plan& plan) : plan_(plan) {}

  /// A change by a decision with one of the roles, which would mend a constraint or lower a term of the
  /// objective.
  std::optional<Fix> draw_fix(std::uint8_t roles) {
    constexpr int kTries = 12;
    Network& network = plan_.network;
    const Affines& terms = plan_.layout.costs.terms;
    if (!network.broken().empty() && (terms.empty() || plan_.random.chance(0.7))) {
      const std::vector<Fix>& fixes = plan_.inverter.mend(plan_.random.pick(network.broken()), roles, 2);
      if (!fixes.empty()) return plan_.random.pick(fixes);
    }
    for (int tries = 0; tries < kTries && !terms.empty(); ++tries) {
      const Affine term = plan_.random.pick(terms);
      const Weight value = network.value(term);
      network.work += 3;
      if (value == kAbsent) continue;
      const std::vector<Fix>& fixes =
          plan_.inverter.reach(term, {-kLargest, value - std::abs(term.scale)}, roles, 1);
      if (!fixes.empty()) return plan_.random.pick(fixes);
    }
    return std::nullopt;
  }

  /// A critical path: from a time that should move, along what holds it back. It may be empty.
  const std::vector<TightLink>& draw_path() {
    constexpr std::size_t kLongest = 400;
    path_.clear();
    const std::optional<Fix> fix = draw_fix(kTime);
    if (!fix) return path_;
    const Direction direction =
        fix->value < plan_.network.value(fix->decision) ? Direction::Earlier : Direction::Later;
    for (TimeId time = plan_.layout.time_of[fix->decision]; time != kOrigin && path_.size() < kLongest;) {
      const Slack slack = plan_.timing.slack(time, direction);
      path_.push_back({time, slack});
      const bool turns_back = path_.size() > 1 && path_[path_.size() - 2].time == slack.blocker;
      time = slack.amount == 0 && !turns_back ? slack.blocker : kOrigin;
    }
    return path_;
  }

  /// A link of a critical path. A path serves for several draws while the plan's times stay as they are.
  std::optional<TightLink> draw_link(bool can_pass) {
    constexpr int kTries = 8;
    if (draws_left_-- <= 0 || total_ != plan_.timing.total()) {
      draws_left_ = static_cast<int>(draw_path().size() / 4);
      total_ = plan_.timing.total();
    }
    for (int tries = 0; tries < kTries && !path_.empty(); ++tries) {
      const TightLink link = plan_.random.pick(path_);
      if ((!can_pass || link.slack.can_pass) && plan_.timing.value(link.time) != kAbsent) return link;
    }
    return std::nullopt;
  }

  /// One of the candidates or, with the given chance, any item that is to blame.
  ItemId draw_item(double blaming, const std::vector<ItemId>& candidates) {
    if (plan_.random.chance(blaming)) {
      if (!plan_.items.timed.empty() && plan_.random.chance(0.7)) {
        if (const std::optional<TightLink> link = draw_link(false)) return plan_.item_of(link->time);
      }
      const std::optional<Fix> fix = draw_fix(kChoice | kSuccessor | kTime);
      if (fix && plan_.items.of_cell[fix->decision] != kNoItem) return plan_.items.of_cell[fix->decision];
    }
    return candidates.empty() ? plan_.random.below(plan_.items.size()) : plan_.random.pick(candidates);
  }

 private:
  Plan& plan_;
  std::vector<TightLink> path_;
  int draws_left_ = 0;
  std::uint64_t total_ = 0;
};

}  // namespace utvpi::detail::solver::local
