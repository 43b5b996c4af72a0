// A propagator for `subcircuit`, which Gecode lacks.
#pragma once

#include <algorithm>
#include <gecode/int.hh>
#include <vector>

namespace utvpi::detail::flatzinc {

/// The nodes that are not their own successors form at most one cycle. The successors count from 0, and
/// another propagator keeps them distinct.
class Subcircuit : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_DOM> {
 public:
  static void post(Gecode::Space& home, const Gecode::IntVarArgs& next) {
    Gecode::ViewArray<Gecode::Int::IntView> views(home, next);
    if (!home.failed()) (void)new (home) Subcircuit(home, views);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) Subcircuit(home, *this); }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const bool all_fixed = x.assigned();
    std::vector<bool> entered(x.size());  // by node: another node's successor is fixed to it
    int required = 0;                     // the nodes that must be on the cycle
    for (int node = 0; node < x.size(); ++node) {
      if (has_fixed_arc(node)) entered[x[node].val()] = true;
      required += x[node].in(node) ? 0 : 1;
    }
    std::vector<int> path_of(x.size(), -1);
    // First the paths of fixed successors, from their starts. The fixed nodes that remain lie on cycles.
    for (const bool cycles : {false, true}) {
      for (int first = 0; first < x.size(); ++first) {
        if (has_fixed_arc(first) && path_of[first] < 0 && (cycles || !entered[first]))
          GECODE_ES_CHECK(follow(home, first, required, path_of));
      }
    }
    return all_fixed ? home.ES_SUBSUMED(*this) : Gecode::ES_NOFIX;
  }

 private:
  Subcircuit(Gecode::Space& home, Gecode::ViewArray<Gecode::Int::IntView>& views)
      : NaryPropagator(home, views) {}
  Subcircuit(Gecode::Space& home, Subcircuit& other) : NaryPropagator(home, other) {}

  [[nodiscard]] bool has_fixed_arc(int node) const { return x[node].assigned() && x[node].val() != node; }

  /// Follows the fixed successors from `first`. If they close a cycle, all other nodes become loops.
  /// Otherwise the path may not close while it is shorter than `required`.
  Gecode::ExecStatus follow(Gecode::Space& home, int first, int required, std::vector<int>& path_of) {
    int last = first;
    int length = 1;
    path_of[first] = first;
    while (has_fixed_arc(last) && path_of[x[last].val()] < 0) {
      last = x[last].val();
      path_of[last] = first;
      ++length;
    }
    if (has_fixed_arc(last) && x[last].val() == first) {
      for (int node = 0; node < x.size(); ++node) {
        if (path_of[node] != first) GECODE_ME_CHECK(x[node].eq(home, node));
      }
    } else if (required > length) {
      GECODE_ME_CHECK(x[last].nq(home, first));
    }
    return Gecode::ES_OK;
  }
};

}  // namespace utvpi::detail::flatzinc
