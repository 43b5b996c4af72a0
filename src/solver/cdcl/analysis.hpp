// From a conflict to a learned clause: the first unique implication point, then minimisation.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

class Audit;

struct Nogood {
  /// Empty if the conflict needs no decision. Otherwise the first literal is the one to assert, and the
  /// second is from the level to return to.
  Literals clause;
  std::uint32_t level = 0;
  std::uint32_t conflict_level = 0;
  int lbd = 0;
  /// The literals that the analysis met, for the brancher.
  Literals met;
};

class Analysis {
 public:
  /// `audit` may be null.
  Analysis(Inference& inference, const Audit* audit);

  const Nogood& analyse();
  /// The decisions from which a literal that holds follows.
  Literals decisions_behind(Literal literal);

  /// Has the audit check each deduction that a constraint has made on this level, needed or not.
  void audit_level();

  /// Makes room for the state's new variables.
  void grow() { member_on_.resize(state_.trail().node_count(), {kTrue, kNoEvent}); }
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  enum class Mark : std::uint8_t { None, Needed, Implied, Essential };

  /// Of an event: the weakest bound from it that is needed, or the strongest known to be implied.
  struct Note {
    Weight value;
    Mark mark;
  };

  struct Member {
    Literal literal;
    EventIndex event;
  };

  [[nodiscard]] const State::Event& event(EventIndex index) const { return state_.trail().event(index); }
  void explain(Literal literal, Reason reason, EventIndex moment);
  void explain_failure();
  void need(Literal literal);
  EventIndex resolve_to_one();
  void gather_members(EventIndex point);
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
  int open_ = 0;  // needed events at that level
};

}  // namespace utvpi::detail::solver
