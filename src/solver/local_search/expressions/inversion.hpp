// Inversion: which single decision, at which value, brings a function nearer to where it is wanted. The
// answers are guesses, which the caller tries.
#pragma once

#include "solver/local_search/expressions/network.hpp"

namespace utvpi::detail::solver::local {

/// The part that a decision plays in the search. A set of them is a mask.
enum Role : std::uint8_t {
  kTime = 1,       // is pushed and pulled
  kAmount = 2,     // is ordered, and changes by as little as a constraint needs
  kChoice = 4,     // has its values tried
  kSuccessor = 8,  // is a link of a circuit
};

struct Fix {
  Cell decision;
  Weight value;
};

class Inverter {
 public:
  /// `roles` has, by cell, those of the decisions that it depends on.
  Inverter(Network& network, const std::vector<std::uint8_t>& roles, RandomGenerator& random)
      : network_(network), graph_(network.graph), roles_(roles), random_(random) {}

  /// These give about `most` fixes, by decisions with the given roles. The next call overwrites them.
  std::vector<Fix>& mend(std::uint32_t constraint, std::uint8_t roles, std::size_t most);
  std::vector<Fix>& reach(Affine operand, Interval wanted, std::uint8_t roles, std::size_t most);

 private:
  void begin(std::uint8_t roles, std::size_t most);
  [[nodiscard]] bool is_done() const { return fixes_.size() >= most_ || visits_left_ <= 0; }
  void want(const Affine& operand, Interval wanted);
  void want_other(const Affine& operand);
  void want_member(const Affine& operand, const ValueSet& set);
  void invert(Cell cell, Interval wanted);
  void invert_decision(Cell cell, Interval wanted);
  void invert_sum(Cell cell, Weight sum, Interval wanted);
  void invert_comparison(Cell cell, bool truth);
  void invert_max(Cell cell, Interval wanted);
  void invert_selection(Cell cell, Interval wanted);
  void invert_arithmetic(Cell cell, Interval wanted);
  void invert_tally(Cell cell, bool is_to_rise);
  /// Calls `visit` with the operands, from a random one on, until there are enough fixes.
  template <class Visit>
  void for_some_operands(Cell cell, Visit visit);

  Network& network_;
  const Graph& graph_;
  const std::vector<std::uint8_t>& roles_;
  RandomGenerator& random_;
  std::vector<Fix> fixes_;
  std::uint8_t wanted_roles_ = 0;
  std::size_t most_ = 0;
  int visits_left_ = 0;
};

}  // namespace utvpi::detail::solver::local
