// Conflict analysis: resolution to the first unique implication point (1UIP; Zhang, Madigan, Moskewicz and
// Malik, 2001), then recursive minimisation of the nogood (Sörensson and Biere, 2009).
#pragma once

#include <cstdint>
#include <vector>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

class Audit;

struct Nogood {
  /// Empty for a conflict at the root. Otherwise the first literal is the one to assert, and the second
  /// is from `level`, to which the search backjumps.
  Literals clause;
  std::uint32_t level = 0;
  std::uint32_t conflict_level = 0;
  int lbd = 0;
  /// The literals seen during resolution, whose VSIDS activity the brancher bumps.
  Literals involved;
};

class Analysis {
 public:
  /// `audit` may be null.
  Analysis(Inference& inference, const Audit* audit);

  const Nogood& analyse();
  /// The decisions from which a literal that holds follows.
  Literals decisions_behind(Literal literal);

  /// Audits every deduction that a constraint made on this level, whether or not a conflict needs it.
  void audit_level();

  /// Makes room for the state's new variables.
  void grow() { member_on_.resize(state_.trail().node_count(), {kTrue, kNoEvent}); }
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  enum class Mark : std::uint8_t { None, Needed, Implied, Essential };

  /// Attached to an event: the bound from it that resolution needs, or that minimisation found implied.
  struct Note {
    Weight value;
    Mark mark;
  };

  /// A bound of the conflict, whose negation goes into the nogood unless minimisation drops it.
  struct Member {
    Literal literal;
    EventIndex event;
  };

  [[nodiscard]] const State::Event& event(EventIndex index) const { return state_.trail().event(index); }
  void explain(Literal literal, Reason reason, EventIndex moment);
  void explain_failure();
  void need(Literal literal);
  EventIndex resolve_to_first_uip();
  void gather_members(EventIndex uip);
  bool implied(Literal literal, EventIndex index, EventIndex limit, int depth);
  void note(EventIndex index, Note note);
  void write_nogood();

  Inference& inference_;
  const State& state_;
  const Audit* audit_;
  Nogood nogood_;
  Literals because_;
  std::vector<Note> notes_;
  std::vector<EventIndex> noted_;
  std::vector<Member> members_;
  std::vector<Member> member_on_;  // by node
  std::vector<std::uint64_t> level_stamp_;
  std::uint64_t stamp_ = 0;
  std::uint32_t level_ = 0;  // of the conflict
  std::int64_t work_ = 0;
  int open_ = 0;  // needed events of that level that are not resolved yet
};

}  // namespace utvpi::detail::solver
