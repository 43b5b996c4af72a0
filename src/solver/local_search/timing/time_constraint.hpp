// The interface of a constraint on times. Such a constraint is never left broken: it has times pushed until
// it holds, or the move fails.
#pragma once

#include "solver/local_search/expressions/affine.hpp"

namespace utvpi::detail::solver::local {

class Timing;

/// Numbers the decisions that are times. Time 0 is the origin, which is always 0.
using TimeId = std::uint32_t;
inline constexpr TimeId kOrigin = 0;

/// time + shift, as the start or the end of a task.
struct Moment {
  TimeId time = kOrigin;
  Affine shift = {};
};

/// early + lag <= late. It holds while any part of it is absent.
struct Arc {
  TimeId early;
  TimeId late;
  Affine lag;
};

enum class Direction : std::int8_t { Earlier = -1, Later = 1 };

constexpr Weight sign(Direction direction) { return static_cast<Weight>(direction); }

/// How far a time can slide before it would break a constraint.
struct Slack {
  Direction direction;
  Weight amount;
  TimeId blocker = kOrigin;  // what it would run into
  Weight ahead = 0;          // a key of the time's own that would put it just ahead of the blocker
  bool can_pass = false;     // they are rivals, which could also come in the other order

  void limit(Weight room, TimeId other) {
    if (room < amount) *this = {direction, std::max<Weight>(room, 0), other};
  }
  void limit_by_rival(Weight room, TimeId other, Weight key) {
    if (room < amount) *this = {direction, std::max<Weight>(room, 0), other, key, true};
  }
};

/// A time that competes with another one, and the value of that other at which the two would start together.
struct Rival {
  TimeId time;
  Weight level;
};

/// A port is a number that the constraint gave when it asked to watch a time or a cell.
class TimeConstraint {
 public:
  explicit TimeConstraint(Timing& timing) : timing_(timing) {}
  TimeConstraint(const TimeConstraint&) = delete;
  TimeConstraint& operator=(const TimeConstraint&) = delete;
  virtual ~TimeConstraint() = default;

  /// Whether all its times compete for one thing.
  [[nodiscard]] virtual bool is_resource() const { return false; }

  /// The port's time has changed. Either value may be absent.
  virtual void moved(std::uint32_t port, Weight before, Weight now) = 0;
  /// The port's cell has changed.
  virtual void changed(std::uint32_t port) = 0;
  /// It is the turn of a port that the constraint gave to `Timing::revisit`.
  virtual void revisit(std::uint32_t /*port*/) {}

  virtual void limit(std::uint32_t port, Slack& slack) const = 0;
  /// For a time that is absent: a value from `from` on, below which it does not fit in without pushing
  /// others.
  [[nodiscard]] virtual Weight fit(std::uint32_t /*port*/, Weight from) const { return from; }
  /// Appends up to `count` rivals on either side of the value `near`.
  virtual void find_rivals(std::uint32_t /*port*/, Weight /*near*/, std::size_t /*count*/,
                           std::vector<Rival>& /*rivals*/) const {}

  std::uint32_t position = 0;  // among the timing's constraints

 protected:
  Timing& timing_;
};

}  // namespace utvpi::detail::solver::local
