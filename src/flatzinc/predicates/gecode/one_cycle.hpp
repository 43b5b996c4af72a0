// Gecode has no subcircuit.
#pragma once

#include <algorithm>
#include <gecode/int.hh>
#include <vector>

namespace utvpi::detail::flatzinc {

/// The nodes that are not their own successors form at most one cycle. The successors count from 0, and
/// another propagator keeps them distinct.
class OneCycle : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_DOM> {
 public:
  static void post(Gecode::Space& home, const Gecode::IntVarArgs& next) {
    Gecode::ViewArray<Gecode::Int::IntView> views(home, next);
    if (!home.failed()) (void)new (home) OneCycle(home, views);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) OneCycle(home, *this); }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const bool settled = x.assigned();
    std::vector<bool> entered(x.size());
    int required = 0;
    for (int node = 0; node < x.size(); ++node) {
      if (moves(node)) entered[x[node].val()] = true;
      required += x[node].in(node) ? 0 : 1;
    }
    std::vector<int> path_of(x.size(), -1);
    for (const bool cycles : {false, true}) {
      for (int first = 0; first < x.size(); ++first) {
        if (moves(first) && path_of[first] < 0 && (cycles || !entered[first]))
          GECODE_ES_CHECK(follow(home, first, required, path_of));
      }
    }
    return settled ? home.ES_SUBSUMED(*this) : Gecode::ES_NOFIX;
  }

 private:
  OneCycle(Gecode::Space& home, Gecode::ViewArray<Gecode::Int::IntView>& views)
      : NaryPropagator(home, views) {}
  OneCycle(Gecode::Space& home, OneCycle& other) : NaryPropagator(home, other) {}

  [[nodiscard]] bool moves(int node) const { return x[node].assigned() && x[node].val() != node; }

  Gecode::ExecStatus follow(Gecode::Space& home, int first, int required, std::vector<int>& path_of) {
    int last = first;
    int length = 1;
    for (path_of[last] = first; moves(last) && path_of[x[last].val()] < 0; ++length)
      path_of[last = x[last].val()] = first;
    if (moves(last) && x[last].val() == first) {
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
