// Times follow the choices. What a change breaks is mended by pushing times, and times that have lost their
// support slide to their cheaper side. Both go in order of time, so that together they update the longest
// paths.
//
// Where two rivals overlap, the one with the lower key comes first. A key is the value that a time had before
// the present settling, unless it was placed with another.
#pragma once

#include <memory>

#include "solver/local_search/expressions/inversion.hpp"
#include "solver/local_search/timing/time_constraint.hpp"

namespace utvpi::detail::solver::local {

/// Where the objective would have a time.
enum class Preference : std::uint8_t { Early, Late, Mixed };

/// The way in which a time may be pushed. Within one settling, none is pushed both ways.
enum class Heading : std::uint8_t { Either, Later, Earlier, Neither };

inline constexpr Weight kFirstKey = -4 * kLargest;
inline constexpr Weight kLastKey = 4 * kLargest;

class Timing {
 public:
  struct Time {
    Cell cell;
    Interval window;
    Preference preference = Preference::Early;
    bool has_soft_constraints = false;
  };
  struct Port {
    TimeConstraint* constraint;
    std::uint32_t number;
    Cell gate = 0;  // while this has the value `closed`, the constraint does not care about the time
    Weight closed = 1;
  };

  /// The first time is the origin. `roles` is as for the inverter, and `prefers_high` is by cell too.
  Timing(Network& network, Inverter& inverter, const std::vector<std::uint8_t>& roles,
         const std::vector<bool>& prefers_high, std::vector<Time> times);

  template <class Constraint, class... Arguments>
  void add(Arguments&&... arguments) {
    constraints_.push_back(std::make_unique<Constraint>(*this, std::forward<Arguments>(arguments)...));
    constraints_.back()->position = static_cast<std::uint32_t>(constraints_.size() - 1);
  }
  [[nodiscard]] std::size_t constraint_count() const { return constraints_.size(); }
  /// Once all constraints have been added. The first of them has the precedences.
  void connect();

  [[nodiscard]] TimeId size() const { return static_cast<TimeId>(times_.size()); }
  const Time& operator[](TimeId time) const { return times_[time]; }
  [[nodiscard]] Weight value(TimeId time) const { return values_[time]; }
  [[nodiscard]] TimeId time_of(Cell decision) const { return time_of_[network.graph[decision].parameter]; }
  /// Of the present times, modulo 2^64. It tells how far a change has pushed them.
  [[nodiscard]] std::uint64_t total() const { return static_cast<std::uint64_t>(total_); }
  /// Whether no time would gain by being later.
  [[nodiscard]] bool is_regular() const { return is_regular_; }

  // For moves.

  /// Makes a time absent.
  void lift(TimeId time);
  void place(TimeId time, Weight value, Weight key, Heading heading);
  /// Pushes a present time to that value, and keeps its order among its rivals.
  void push(TimeId time, Weight value);
  /// Lets it slide to a cheaper value.
  void loosen(TimeId time);

  /// Follows up all changes, of times and of other decisions. Returns false if that fails, or once it is
  /// clear that the objective ends above the limit. An undo must then follow.
  bool settle(double limit = std::numeric_limits<double>::infinity());
  /// The same, but only for what comes before the time `until`. The settling goes on with the next call.
  bool settle_until(Weight until, double limit);
  /// Lets the constraints hear of changed decisions, but moves no time yet.
  void absorb_changes();
  /// To a mark that was taken when all was settled.
  void undo(const Network::Mark& mark);

  void commit() {
    network.commit();
    end_settling();
  }

  /// From now on, times that could slide are only noted.
  void hold_slides() { holds_slides_ = true; }
  void release_slides();
  void drop_slides() {
    network.trail.write(held_count_, 0);
    release_slides();
  }

  [[nodiscard]] Slack slack(TimeId time, Direction direction) const;
  /// The least value that the precedences leave to an absent time.
  [[nodiscard]] Weight release(TimeId time) const;
  /// The least from `from` on at which it pushes no rival. It may be past the time's window.
  [[nodiscard]] Weight fit(TimeId time, Weight from) const;
  /// Until when the first constraint that has no room at `from` has none, and its position if it is a
  /// resource.
  [[nodiscard]] std::pair<Weight, std::optional<std::uint32_t>> first_obstacle(TimeId time,
                                                                               Weight from) const;
  void find_rivals(TimeId time, Weight near, std::size_t count, std::vector<Rival>& rivals) const;
  /// Appends values in the range at which the cost of a time, which has a value in the network, may be least:
  /// where a function of it bends.
  void find_bends(TimeId time, Interval range, std::vector<Weight>& bends) const;

  // For constraints.

  /// `demand` is 0 while the constraint does not care about the time.
  void watch(TimeId time, TimeConstraint* constraint, std::uint32_t port, Affine demand = kYes);
  void watch(Affine operand, TimeConstraint* constraint, std::uint32_t port);

  [[nodiscard]] Weight at(const Moment& moment) const {
    const Weight time = values_[moment.time];
    const Weight shift = network.value(moment.shift);
    return time == kAbsent || shift == kAbsent ? kAbsent : time + shift;
  }
  /// By how much the arc is broken, or kAbsent.
  [[nodiscard]] Weight excess(const Arc& arc) const {
    const Weight reached = at({arc.early, arc.lag});
    return reached == kAbsent || values_[arc.late] == kAbsent ? kAbsent : reached - values_[arc.late];
  }
  [[nodiscard]] Weight key(TimeId time) const {
    if (yields[time] != 0) return kLastKey;
    return is_touched(time) ? states_[time].key : values_[time];
  }
  [[nodiscard]] bool was_placed(TimeId time) const {
    return yields[time] != 0 || (is_touched(time) && states_[time].was_placed);
  }
  [[nodiscard]] bool can_rise(TimeId time, Weight amount) const {
    return heading(time) <= Heading::Later && values_[time] + amount <= times_[time].window.max;
  }
  [[nodiscard]] bool can_fall(TimeId time, Weight amount) const {
    return (heading(time) == Heading::Either || heading(time) == Heading::Earlier) &&
           values_[time] - amount >= times_[time].window.min;
  }
  [[nodiscard]] Heading heading(TimeId time) const {
    return time == kOrigin ? Heading::Neither : is_touched(time) ? states_[time].heading : Heading::Either;
  }

  /// Has one of the two pushed away from the other by that much, and returns which.
  TimeId separate(TimeId early, TimeId late, Weight amount);
  /// Something that held the time back in that direction has given way.
  void free(TimeId time, Direction direction) {
    if (direction == Direction::Earlier ? times_[time].preference != Preference::Late
                                        : times_[time].preference != Preference::Early)
      loosen(time);
  }
  /// An arc has changed in some way: mends it, or frees its ends.
  void review(const Arc& arc);
  /// Lets a settling take one more event, for a constraint that has many of its own.
  void allow_event() { ++events_left_; }
  /// Calls the constraint back once the settling has come to `when`, or once that time has had its turn.
  void revisit_at(Weight when, TimeConstraint* constraint, std::uint32_t port);
  void revisit_after(TimeId time, TimeConstraint* constraint, std::uint32_t port) {
    revisit_at(states_[time].turn, constraint, port);
  }
  void fail() { has_failed_ = true; }
  /// Changes with each settling.
  [[nodiscard]] std::uint64_t epoch() const { return epoch_; }

  Network& network;
  std::vector<std::uint8_t> yields;  // by time: it has the last key in every settling

 private:
  /// Of a time, within one settling.
  struct State {
    std::uint64_t epoch = 0;
    Weight key = 0;
    Weight turn = 0;    // its place in the queue
    Weight target = 0;  // where it is to be pushed, or kAbsent
    std::uint32_t changes = 0;
    Heading heading = Heading::Either;
    bool is_queued = false;
    bool is_loose = false;
    bool was_placed = false;
  };
  struct Event {
    Weight turn;                 // doubled, and odd unless it is a time's
    TimeConstraint* constraint;  // null for a time, or with an odd turn for a soft constraint
    std::uint32_t number;

    bool operator<(const Event& other) const { return turn > other.turn; }
  };

  [[nodiscard]] bool is_touched(TimeId time) const { return states_[time].epoch == epoch_; }
  [[nodiscard]] bool is_open(const Port& port) const {
    const bool is_open = network.value(port.gate) != port.closed;
    network.work += is_open ? 5 : 1;
    return is_open;
  }
  State& touch(TimeId time);
  void enqueue(TimeId time, State& state);
  void demand(TimeId time, Weight value);
  void assign(TimeId time, Weight value);
  void visit(TimeId time);
  void end_settling();

  // In slides.cpp.
  void slide(TimeId time);
  /// The cost with the time alone changed. It moves the value on while that breaks a soft constraint.
  double try_value(TimeId time, Weight& value);
  void follow_bends(Cell cell, Weight slope, TimeId time, Interval range, std::vector<Weight>& bends) const;
  void mend(std::uint32_t soft_constraint);

  Inverter& inverter_;
  const std::vector<std::uint8_t>& roles_;
  const std::vector<bool>& prefers_high_;
  std::vector<Time> times_;
  std::vector<TimeId> time_of_;  // by the number of a decision's domain
  std::vector<Weight> values_;
  std::vector<State> states_;
  std::vector<std::unique_ptr<TimeConstraint>> constraints_;
  Grouped<Port>::Entries time_watches_;
  Grouped<Port>::Entries cell_watches_;
  Grouped<Port> time_ports_;
  Grouped<Port> cell_ports_;
  bool is_regular_;
  Weight total_ = 0;

  std::vector<Event> queue_;  // a heap
  std::uint64_t epoch_ = 1;
  bool has_failed_ = false;
  std::size_t loose_ = 0;        // of the times in the queue
  std::size_t broken_seen_ = 0;  // in the network's list
  std::size_t mends_left_ = 0;
  std::size_t events_left_ = 0;
  bool holds_slides_ = false;
  std::vector<TimeId> held_;
  Weight held_count_ = 0;  // on the trail
  std::vector<Cell> changed_cells_;
  std::vector<Weight> candidates_;
};

}  // namespace utvpi::detail::solver::local
