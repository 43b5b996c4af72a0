// The paper's ScSt: satisfiability, bounds and the implication of watches, one constraint at a time.
//
// Write D(v) for the weight of a shortest path from -v to v, and P(v) and Q(v) for that of a path to v which
// begins with the new arc into p or into q and takes no other new arc. Adding p + q <= d gives
//   D'(v) = min(D(v), P(v) + Q(v) - d, 2 P(v) + D(-q), 2 Q(v) + D(-p)).
// Where 2 P(v) >= D(v) + D(q), the bounds already say all that the path does, at v and behind it, so the
// search stops there.
//
// D is kept only while it is in demand: while a watch is pending, or while queries save more searches than
// additions spend on it. Otherwise additions are checked as in IncLaMu and a bound costs a search, until
// those searches have cost as much as computing all of D again.

#include <algorithm>
#include <variant>

#include "engine/reasoner.hpp"
#include "engine/shortcuts.hpp"
#include "engine/sign_classes.hpp"
#include "engine/trail.hpp"

namespace utvpi::detail::engine {
namespace {

class ScSt final : public Reasoner {
 public:
  using Reasoner::Reasoner;

  Status add_newest() override {
    const Inequality added = system().records().back().inequality;
    if (plus_or_infinite(doubled_.upper(added.p), doubled_.upper(added.q)) <= 2 * added.d) {
      return Status::Feasible;
    }
    classify(added);
    if (watches().pending_count() == 0 && classes_.mixed(added.p)) {
      demand_ -= std::min(demand_, kAdditionCost);
      exact_ = exact_ && demand_ > 0;
    }
    if (!exact_) return Reasoner::add_newest();
    if (!search(added)) return Status::Feasible;
    if (!system().insert_newest()) return Status::NoRationalSolution;

    const EventIndex start = doubled_.size();
    const Shortcuts& into_q = added.p == added.q ? into_p_ : into_q_;
    const Weight below_p = doubled_.upper(opposite(added.p));
    const Weight below_q = doubled_.upper(opposite(added.q));
    if (!tighten(into_p_, into_q, added.d, below_q) || !tighten(into_q, into_p_, added.d, below_p)) {
      doubled_.undo(start);
      return Status::NoIntegerSolution;
    }
    if (watches().pending_count() > 0) {
      mark_watches(into_p_, into_q, added.d);
      mark_watches(into_q, into_p_, added.d);
    }
    if (scopes_.empty()) doubled_.forget();
    return Status::Feasible;
  }

  void loaded(std::size_t first) override {
    for (const Record& record : system().records().subspan(first)) classify(record.inequality);
    exact_ = false;
    demand_ = 0;
    check_watches();
  }

  void grown() override {
    while (doubled_.node_count() < system().node_count()) doubled_.add_node(kInfinite);
    classes_.grow_to(system().node_count());
  }

  void push() override {
    if (demand_ > 0) refresh_if_due();
    scopes_.push_back({doubled_.size(), exact_});
  }

  // Demand inside a scope counts towards a refresh outside it, which the next `push` then makes.
  void pop() override {
    doubled_.undo(scopes_.back().events);
    exact_ = scopes_.back().exact;
    scopes_.pop_back();
  }

 private:
  static constexpr std::size_t kSearchCost = 2;
  static constexpr std::size_t kAdditionCost = 1;  // its two searches are confined to a part of the graph

  struct Scope {
    EventIndex events;
    bool exact;
  };

  Weight doubled_bound(Node node) override {
    demand_ = std::min(demand_ + kSearchCost, refresh_cost());
    refresh_if_due();
    return exact_ ? doubled_.upper(node) : Reasoner::doubled_bound(node);
  }

  /// A search for each node if any may be in a mixed class, and otherwise one for them all.
  [[nodiscard]] std::size_t refresh_cost() const {
    return kSearchCost * (any_mixed_ ? doubled_.node_count() : 1);
  }

  void refresh_if_due() {
    if (!exact_ && demand_ >= refresh_cost()) refresh();
  }

  /// Bounds stay out of the classes: what they imply needs no tightening.
  void classify(const Inequality& inequality) {
    if (inequality.p == inequality.q) return;
    classes_.join(inequality.p, inequality.q);
    any_mixed_ = any_mixed_ || classes_.mixed(inequality.p);
  }

  /// Finds P and Q. Returns false if an old path shows the constraint to be redundant.
  bool search(const Inequality& added) {
    const Weight* doubled = doubled_.rho();
    if (added.p == added.q) {
      into_p_.run(system(), doubled, opposite(added.p), added.p, added.d, added.d, false);
      return true;
    }
    // Among differences with nothing watched, a path matters only if it carries a bound along.
    const bool paths_matter = watches().pending_count() > 0 || classes_.mixed(added.p);
    // Where the bounds confine the search, a race with the old paths costs more than it saves.
    const bool race = paths_matter && plus_or_infinite(doubled[added.p], doubled[added.q]) == kInfinite;
    const auto run = [&](Shortcuts& shortcuts, Node head, Node other) {
      const Weight at_tail = doubled[opposite(other)];
      if (!paths_matter && at_tail == kInfinite) return shortcuts.reset(system().node_count());
      shortcuts.run(system(), doubled, opposite(other), head, added.d,
                    paths_matter ? doubled[other] : -at_tail, race);
    };
    run(into_p_, added.p, added.q);
    if (paths_matter && into_p_.nodes().empty()) return false;
    run(into_q_, added.q, added.p);
    return true;
  }

  /// Returns false if a variable is left with no integer between its bounds.
  bool tighten(const Shortcuts& own, const Shortcuts& other, Weight d, Weight at_tail) {
    for (const Node node : own.nodes()) {
      const Weight length = own.length(node);
      const Weight doubled =
          std::min(plus_or_infinite(length - d, other.length(node)), plus_or_infinite(2 * length, at_tail));
      if (doubled >= doubled_.upper(node)) continue;
      doubled_.tighten(node, doubled, {});
      if (sum_of_halves(doubled, doubled_.upper(opposite(node))) < 0) return false;
    }
    return true;
  }

  void mark_watches(const Shortcuts& own, const Shortcuts& other, Weight d) {
    for (const Node node : own.nodes()) {
      for (const Watches::Index index : watches().on(node)) {
        if (!watches().pending(index)) continue;
        const Inequality& watched = watches().inequality(index);
        const Node partner = watched.p == node ? watched.q : watched.p;
        if (plus_or_infinite(own.length(node) - d, other.length(partner)) <= watched.d ||
            sum_of_halves(doubled_.upper(node), doubled_.upper(partner)) <= watched.d) {
          watches().mark_implied(index);
        }
      }
    }
  }

  /// Makes D exact. Outside the mixed classes it follows from the stated bounds in one search.
  void refresh() {
    const std::vector<Weight>& potential = system().potential();
    Heap<Weight> queue;
    queue.grow_to(doubled_.node_count());
    const auto offer = [&](Node node, Weight doubled) {
      if (doubled >= doubled_.upper(node)) return;
      doubled_.tighten(node, doubled, {});
      if (scopes_.empty()) doubled_.forget();
      queue.lower_to(node, doubled - 2 * potential[node]);
    };
    for (Node node = 0; node < doubled_.node_count(); ++node) {
      if (doubled_.upper(node) != kInfinite) queue.lower_to(node, doubled_.upper(node) - 2 * potential[node]);
      if (classes_.mixed(node)) offer(node, Reasoner::doubled_bound(node));
      for (const TaggedArc& arc : system().graph().out(opposite(node))) {
        if (arc.to == node) offer(node, arc.weight);
      }
    }
    while (!queue.empty()) {
      const Node node = queue.pop().item;
      for (const TaggedArc& arc : system().graph().out(node))
        offer(arc.to, doubled_.upper(node) + 2 * arc.weight);
    }
    exact_ = true;
  }

  Trail<Weight, std::monostate> doubled_;  // D, or while it is not exact an upper bound on it
  bool exact_ = true;
  std::size_t demand_ = 0;  // what keeping D has saved or would have saved of late, less its cost
  bool any_mixed_ = false;
  SignClasses classes_;  // never undone, which can only cost time
  std::vector<Scope> scopes_;
  Shortcuts into_p_;
  Shortcuts into_q_;
};

}  // namespace

std::unique_ptr<Reasoner> make_scst(System& system, Watches& watches) {
  return std::make_unique<ScSt>(system, watches);
}

}  // namespace utvpi::detail::engine
