// The interface that the paper's algorithms share, and the queries that follow from it.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/system.hpp"
#include "engine/tightening.hpp"
#include "engine/watches.hpp"

namespace utvpi::detail::engine {

/// The bound on p + q that follows over the integers from those on 2p and 2q.
constexpr Weight sum_of_halves(Weight doubled_p, Weight doubled_q) {
  return doubled_p == kInfinite || doubled_q == kInfinite ? kInfinite
                                                          : tightening(doubled_p) + tightening(doubled_q);
}

/// On its own this is IncLaMu, which keeps only the potential and answers each query by a search. The other
/// algorithms override what they keep up to date.
class Reasoner {
 public:
  Reasoner(System& system, Watches& watches) : system_(system), watches_(watches) {}
  Reasoner(const Reasoner&) = delete;
  Reasoner& operator=(const Reasoner&) = delete;
  virtual ~Reasoner() = default;

  /// Takes in the system's newest record and marks the watches that follow. On failure it has changed nothing
  /// but the system, which the caller undoes.
  virtual Status add_newest();
  /// The system has accepted its records from `first` on as a batch.
  virtual void loaded(std::size_t /*first*/) { check_watches(); }
  /// The system has more nodes.
  virtual void grown() {}
  virtual void push() {}
  virtual void pop() {}

  /// The least d with p + q <= d over the integers, or kInfinite.
  Weight bound(Node p, Node q);
  bool implies(const Inequality& inequality);
  std::vector<bool> implies_each(std::span<const Inequality> inequalities);
  void for_each_implied(const std::function<bool(const Inequality&)>& visit);

 protected:
  /// The weight of a shortest path from -node to node. The paper's rho(-node) is half of it, rounded down.
  virtual Weight doubled_bound(Node node) { return distance(opposite(node), node, kLongestPath); }
  /// As System's.
  virtual Weight distance(Node from, Node to, Weight limit) { return system_.distance(from, to, limit); }
  virtual void focus(Node from) { system_.focus(from); }

  /// Checks every pending watch from scratch.
  void check_watches();

  System& system() { return system_; }
  Watches& watches() { return watches_; }

 private:
  System& system_;
  Watches& watches_;
};

std::unique_ptr<Reasoner> make_lamu(System& system, Watches& watches);
std::unique_ptr<Reasoner> make_scst(System& system, Watches& watches);
std::unique_ptr<Reasoner> make_hast(System& system, Watches& watches);

}  // namespace utvpi::detail::engine
