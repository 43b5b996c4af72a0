// The bounds in force, on the engine's trail, with decision levels and the reason for each change.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/trail.hpp"
#include "learning/literal.hpp"

namespace utvpi::detail::learning {

enum class Source : std::uint8_t {
  Decision,
  Clause,      // the index is a clause
  Arc,         // the index is the arc that pushed the bound
  Refuted,     // the index is an arc whose edge the bounds refute
  Propagator,  // the index is a propagator that explains on demand
  Stored,      // the index is an explanation given to `State::store`
};

struct Reason {
  std::uint32_t level : 29;
  Source source : 3;
  std::uint32_t index;
};

using Literals = std::vector<Literal>;

class State {
 public:
  using Event = Trail<int, Reason>::Event;

  /// A bound that could not be set.
  struct Failure {
    Literal wanted;
    Reason reason;
  };

  explicit State(const std::vector<int>& uppers) : root_upper_(uppers) {
    for (const int upper : uppers) trail_.add_node(upper);
  }

  [[nodiscard]] const Trail<int, Reason>& trail() const { return trail_; }
  [[nodiscard]] Weight upper(Node node) const { return trail_.upper(node); }
  [[nodiscard]] Weight lower(Node node) const { return -trail_.upper(opposite(node)); }
  [[nodiscard]] bool fixed(Node node) const { return upper(node) == lower(node); }
  [[nodiscard]] bool holds(Literal literal) const { return trail_.upper(literal.node) <= literal.value; }
  [[nodiscard]] bool holds_at_root(Literal literal) const {
    return root_upper_[literal.node] <= literal.value;
  }
  [[nodiscard]] Weight root_upper(Node node) const { return root_upper_[node]; }
  [[nodiscard]] std::uint32_t level() const { return static_cast<std::uint32_t>(levels_.size()); }
  [[nodiscard]] const Failure& failure() const { return failure_; }

  /// Makes the literal hold, or records the failure and returns false.
  bool set(Literal literal, Source source, std::uint32_t index) {
    if (holds(literal)) return true;
    const Reason reason{level(), source, index};
    if (holds(!literal)) {
      failure_ = {literal, reason};
      return false;
    }
    trail_.tighten(literal.node, literal.value, reason);
    return true;
  }

  bool set(Literal literal, std::span<const Literal> because) {
    return holds(literal) || set(literal, Source::Stored, store(because));
  }

  /// Always returns false.
  bool fail(std::span<const Literal> because) { return set(kFalse, because); }

  [[nodiscard]] std::span<const Literal> stored(std::uint32_t index) const {
    return {stored_.data() + index + 1, stored_[index].node};
  }

  void open_level() { levels_.push_back({trail_.size(), stored_.size()}); }

  template <class Undone>
  void backtrack(std::uint32_t level, Undone&& undone) {
    trail_.undo(levels_[level].events, undone);
    stored_.resize(levels_[level].stored);
    levels_.resize(level);
  }

  /// At level 0, turns what has been derived into plain facts.
  void absorb_root() {
    for (EventIndex index = 0; index < trail_.size(); ++index) {
      root_upper_[trail_.event(index).node] = trail_.event(index).after;
    }
    trail_.forget();
    stored_.clear();
  }

 private:
  struct Level {
    EventIndex events;
    std::size_t stored;
  };

  std::uint32_t store(std::span<const Literal> literals) {
    const auto index = static_cast<std::uint32_t>(stored_.size());
    stored_.push_back({static_cast<Node>(literals.size()), 0});
    stored_.insert(stored_.end(), literals.begin(), literals.end());
    return index;
  }

  Trail<int, Reason> trail_;
  std::vector<int> root_upper_;
  std::vector<Level> levels_;
  Literals stored_;  // each explanation follows a slot that holds its length
  Failure failure_{};
};

}  // namespace utvpi::detail::learning
