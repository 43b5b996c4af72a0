// The bounds in force, on the engine's trail, with decision levels and the reason for each change.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/interruption.hpp"
#include "engine/trail.hpp"
#include "solver/model/bounds.hpp"

namespace utvpi::detail::solver {

enum class Source : std::uint8_t {
  Decision,
  Clause,    // the index is a clause
  Binary,    // the index is a clause of two literals
  Lemma,     // a learned clause of one literal, above level 0
  Arc,       // the index is the tag of the arc that pushed the bound
  Refuted,   // the index is an end of an edge that the bounds refute
  Paths,     // the index is a stored explanation, from paths in the graph
  Runaway,   // the same, from a combination of rows
  Stored,    // the index is a stored explanation
  Deferred,  // the index is a hint, from which a constraint explains on demand
  Value,     // the index is a value literal, and the rule that links it to the bounds
};

struct Reason {
  std::uint32_t level : 28;
  Source source : 4;
  std::uint32_t index;
};

/// What a constraint stores in order to explain a deduction later. Each kind gives the fields their meaning.
struct Hint {
  std::uint32_t item = 0;
  Weight from = 0;
  Weight until = 0;

  bool operator==(const Hint&) const = default;
};

class State : public Bounds<State> {
 public:
  using Event = Trail<Weight, Reason>::Event;

  /// A bound that could not be set.
  struct Failure {
    Literal wanted;
    Reason reason;
  };

  struct Deferral {
    std::uint32_t constraint;
    Hint hint;
  };

  /// The bounds as they stood just before an event.
  class Past : public Bounds<Past> {
   public:
    Past(const State& state, EventIndex moment) : state_(state), moment_(moment) {}

    [[nodiscard]] Weight upper(Node node) const { return state_.trail().upper_before(node, moment_); }
    /// The current bounds, which are at least as tight and cheaper to read.
    [[nodiscard]] const State& now() const { return state_; }

   private:
    const State& state_;
    EventIndex moment_;
  };

  explicit State(const Box& bounds) : root_(bounds) {
    for (const Weight upper : bounds.uppers()) trail_.add_node(upper);
  }

  [[nodiscard]] const Trail<Weight, Reason>& trail() const { return trail_; }
  [[nodiscard]] Weight upper(Node node) const { return trail_.upper(node); }
  [[nodiscard]] const Box& root() const { return root_; }
  [[nodiscard]] Past present() const { return {*this, trail_.size()}; }
  [[nodiscard]] std::uint32_t level() const { return static_cast<std::uint32_t>(levels_.size()); }
  [[nodiscard]] const Failure& failure() const { return failure_; }

  /// These make the literal hold, or record the failure and return false.
  bool set(Literal literal, Source source, std::uint32_t index) {
    if (holds(literal)) return true;
    const Reason reason{level(), source, index};
    if (holds(!literal)) {
      failure_ = {literal, reason};
      return false;
    }
    trail_.tighten(literal.node, literal.value, reason);
    if (trail_.size() % kEventsPerPoint == 0) [[unlikely]]
      count_events();
    return true;
  }
  bool set(Literal literal, std::span<const Literal> because, Source source = Source::Stored) {
    if (holds(literal)) return true;
    const auto begin = static_cast<std::uint32_t>(stored_.size());
    stored_.insert(stored_.end(), because.begin(), because.end());
    stored_spans_.push_back({begin, static_cast<std::uint32_t>(because.size())});
    return set(literal, source, static_cast<std::uint32_t>(stored_spans_.size() - 1));
  }
  bool set(Literal literal, std::initializer_list<Literal> because) {
    return set(literal, std::span(because.begin(), because.size()));
  }
  /// The running constraint's `explain` is called later, if conflict analysis needs the reason.
  bool set_lazily(Literal literal, const Hint& hint) {
    if (holds(literal)) return true;
    if (deferrals_.empty() || deferrals_.back().constraint != running_ || deferrals_.back().hint != hint)
      deferrals_.push_back({running_, hint});
    return set(literal, Source::Deferred, static_cast<std::uint32_t>(deferrals_.size() - 1));
  }
  /// As a decision or, at level 0, as a fact.
  bool assume(Literal literal) { return set(literal, Source::Decision, 0); }
  /// Always returns false.
  bool fail(std::span<const Literal> because) { return set(kFalse, because); }

  /// At level 0.
  Node add_variable(Weight low, Weight high) {
    trail_.add_node(high);
    trail_.add_node(-low);
    return root_.add_variable(low, high);
  }

  /// Counts a propagator's work beyond the one look at each subscribed bound that every run is charged.
  void charge(std::size_t steps) { charged_ += static_cast<std::int64_t>(steps); }
  [[nodiscard]] std::int64_t charged() const { return charged_; }

  void set_running(std::uint32_t constraint) { running_ = constraint; }
  [[nodiscard]] const Deferral& deferral(std::uint32_t index) const { return deferrals_[index]; }
  [[nodiscard]] std::span<const Literal> stored(std::uint32_t index) const {
    return {stored_.data() + stored_spans_[index].begin, stored_spans_[index].size};
  }

  void open_level() {
    levels_.push_back({trail_.size(), stored_.size(), stored_spans_.size(), deferrals_.size()});
  }
  /// How many events stay after a backtrack to that level.
  [[nodiscard]] EventIndex events_up_to(std::uint32_t level) const { return levels_[level].events; }

  template <class Undone>
  void backtrack(std::uint32_t level, Undone&& undone) {
    constexpr EventIndex kBlock = 1 << 16;
    while (true) {
      trail_.undo(std::max(levels_[level].events, trail_.size() - kBlock), undone);
      if (trail_.size() == levels_[level].events) break;
      interruption_point(kBlock);
    }
    drop_reasons(levels_[level]);
    levels_.resize(level);
  }

  /// At level 0, turns what has been derived into plain facts.
  void absorb_root() {
    for (EventIndex index = 0; index < trail_.size(); ++index) {
      root_.set_upper(trail_.event(index).node, trail_.event(index).after);
    }
    trail_.forget();
    drop_reasons({});
  }

 private:
  struct Level {
    EventIndex events;
    std::size_t stored;
    std::size_t stored_spans;
    std::size_t deferrals;
  };
  struct Span {
    std::uint32_t begin;
    std::uint32_t size;
  };

  // All propagation passes through `set`, where an interruption point for each event would cost too much.
  static constexpr unsigned kEventsPerPoint = 256;
  [[gnu::cold, gnu::noinline]] void count_events() {
    interruption_point(kEventsPerPoint);
    trail_.make_room(kEventsPerPoint);
    reserve_interruptibly(deferrals_, kEventsPerPoint);
  }

  void drop_reasons(const Level& kept) {
    stored_.resize(kept.stored);
    stored_spans_.resize(kept.stored_spans);
    deferrals_.resize(kept.deferrals);
  }

  Trail<Weight, Reason> trail_;
  Box root_;
  std::vector<Level> levels_;
  Literals stored_;
  std::vector<Span> stored_spans_;
  std::vector<Deferral> deferrals_;
  std::uint32_t running_ = 0;
  std::int64_t charged_ = 0;
  Failure failure_{};
};

}  // namespace utvpi::detail::solver
