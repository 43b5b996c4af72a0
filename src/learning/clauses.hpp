// Clauses over bound literals, with two watches each.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "learning/state.hpp"

namespace utvpi::detail::learning {

class Clauses {
 public:
  static constexpr int kPermanent = 0;

  explicit Clauses(std::size_t nodes) : watches_(nodes), unseen_from_(nodes, kNothingUnseen) {}

  /// Watches the first two literals. `glue` is the number of levels in a learned clause, or kPermanent.
  std::uint32_t add(std::span<const Literal> literals, int glue);
  /// Adds any clause at level 0. Returns false if it is false there.
  bool add_at_root(State& state, std::span<const Literal> literals, int glue);

  bool propagate(State& state);

  void rewind(EventIndex size) { head_ = std::min(head_, size); }

  /// Appends why the clause implied its literal on `node`.
  void explain(std::uint32_t clause, Node node, Literals& because) const;
  void note_use(std::uint32_t clause);
  void note_conflict() { bump_ *= kBumpGrowth; }

  /// At a fixpoint of level 0, simplifies all clauses and keeps the `keep` most useful learned ones.
  void reduce(const State& state, std::size_t keep);
  [[nodiscard]] std::size_t learned() const { return learned_; }

  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  static constexpr int kNothingUnseen = std::numeric_limits<int>::min();
  static constexpr double kBumpGrowth = 1.001;

  struct Watch {
    int threshold;  // the watched literal is false once the node is at most this
    std::uint32_t clause;
    Literal blocker;
  };

  struct Record {
    std::uint32_t clause;
    int glue;
    double activity;
  };

  // A clause is a slot that holds its size and the index of its record, and then its literals.
  [[nodiscard]] std::span<Literal> literals(std::uint32_t clause) {
    return {arena_.data() + clause + 1, arena_[clause].node};
  }
  void watch(Literal literal, std::uint32_t clause, Literal blocker) {
    const Literal falsifier = !literal;
    watches_[falsifier.node].push_back({falsifier.value, clause, blocker});
  }
  bool visit_watches(State& state, Node node, int before);

  Literals arena_;
  std::vector<Record> records_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<int> unseen_from_;  // a node's bound before the changes that were skipped for a later one
  Literals scratch_;
  EventIndex head_ = 0;
  std::size_t learned_ = 0;
  double bump_ = 1;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::learning
