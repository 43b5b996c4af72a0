// Clauses over bound literals, with two watched literals each (Moskewicz et al., 2001).
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "solver/cdcl/state.hpp"
#include "solver/cdcl/watch_lists.hpp"

namespace utvpi::detail::solver {

/// A reduction ranks learned clauses in three tiers by LBD (Audemard and Simon, 2009). It keeps those of
/// least LBD first, then those of middling LBD that were used since the last reduction, then the rest.
class Clauses {
 public:
  static constexpr int kPermanent = 0;

  explicit Clauses(State& state) : state_(state), unseen_from_(state.root().node_count(), kNothingUnseen) {
    watches_.reset(state.root());
  }

  /// Adds a clause and asserts its first literal. The others are false, and the second became so last.
  bool learn(std::span<const Literal> literals, int lbd);
  /// Adds any clause at level 0. Returns false if it is false there.
  bool add_at_root(std::span<const Literal> literals, int lbd);

  bool propagate();
  void grow() {
    watches_.grow();
    unseen_from_.resize(state_.root().node_count(), kNothingUnseen);
  }
  void rewind(EventIndex size) { head_ = std::min(head_, size); }

  /// Appends why the clause behind `reason` implied its literal on `node`.
  void explain(Reason reason, Node node, Literals& because) const;
  void note_use(std::uint32_t clause);
  void note_conflict() { bump_ *= kBumpGrowth; }

  /// The next reduction keeps the clauses that are reasons now.
  void protect_reasons();
  /// At a fixpoint of level 0, simplifies all clauses and keeps the `keep` most useful learned ones.
  void reduce(std::size_t keep);
  /// The number of learned clauses of three literals or more, which are the ones that `reduce` may drop.
  [[nodiscard]] std::size_t learned() const { return learned_; }
  /// The clauses so far are the problem's own.
  void end_loading() { own_binaries_ = binaries_.size(); }
  /// Calls `visit(clause, lbd)` for each learned clause of at most `longest` literals.
  void for_each_learned(std::size_t longest, const std::function<void(Literals, int)>& visit) const;
  /// In literals.
  [[nodiscard]] std::size_t size() const { return arena_.size() + 2 * binaries_.size(); }
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  static constexpr Weight kNothingUnseen = std::numeric_limits<Weight>::min();
  static constexpr double kBumpGrowth = 1.001;

  /// A literal without its padding, since propagation mostly waits for memory.
  class Packed {
   public:
    Packed() = default;
    explicit Packed(Literal literal) : node_(literal.node) {
      std::memcpy(&value_, &literal.value, sizeof value_);
    }

    [[nodiscard]] Node node() const { return node_; }
    [[nodiscard]] Literal get() const {
      Literal literal{node_, 0};
      std::memcpy(&literal.value, &value_, sizeof value_);
      return literal;
    }

   private:
    Node node_;
    std::array<std::uint32_t, 2> value_;
  };

  struct Watcher {
    Weight threshold;  // the watched literal is false once the node is at most this
    Packed blocker;    // if it holds, so does the clause
    std::uint32_t clause;
  };

  struct Band {
    std::vector<Watcher> binary;  // the blocker is the other literal, so these never move
    std::vector<Watcher> longer;
  };

  struct Record {
    std::uint32_t begin;
    std::uint32_t size;
    int lbd;
    bool used;    // since the last reduction
    bool needed;  // as a reason
    double activity;

    [[nodiscard]] std::span<const Packed> in(const std::vector<Packed>& arena) const {
      return {&arena[begin], size};
    }
  };

  [[nodiscard]] std::span<Packed> literals(std::uint32_t clause) {
    return {arena_.data() + records_[clause].begin, records_[clause].size};
  }
  /// Watches the first two literals, and returns the index for a Source::Binary or a Source::Clause.
  std::uint32_t add(std::span<const Literal> literals, int lbd);
  void watch(std::vector<Watcher> Band::*list, Literal literal, std::uint32_t clause, Packed blocker) {
    (watches_.band_for(!literal).*list).push_back({(!literal).value, blocker, clause});
  }
  bool visit_binary(std::uint32_t band, Weight before, Weight after);
  bool visit_longer(std::uint32_t band, Node node, Weight before, Weight after);
  void choose_survivors(std::vector<Record>& records, std::size_t keep) const;

  State& state_;
  std::vector<Packed> arena_;
  std::vector<Record> records_;
  std::vector<std::array<Literal, 2>> binaries_;
  std::size_t own_binaries_ = 0;  // how many at the front are the problem's own
  WatchLists<Band> watches_;
  // By node. Only the last of several changes visits the watches, from the bound before the first, kept here.
  std::vector<Weight> unseen_from_;
  Literals scratch_;
  EventIndex head_ = 0;
  std::size_t learned_ = 0;
  double bump_ = 1;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
