#include "propagators/inspection.hpp"

#include <algorithm>
#include <array>

#include "propagators/propagator.hpp"

namespace utvpi::detail {

using Gecode::Int::BoolView;
using Gecode::Int::IntView;

namespace {

constexpr std::uint32_t kMissing = AddressTable::kMissing;

Node signed_node(int sign, std::uint32_t index) { return sign > 0 ? plus(index) : minus(index); }

// Not the variable's count less the propagator's: another thread may change that between the two readings.
template <class View>
double failures_of_others(View x, const Gecode::Propagator* own) {
  double sum = 0;
  for (Gecode::SubscribedPropagators each(x); each(); ++each) {
    if (&each.propagator() != own) sum += each.propagator().afc();
  }
  return sum;
}

}  // namespace

std::vector<std::pair<std::string_view, std::int64_t>> EngineStatistics::read() const {
  static constexpr std::array<std::pair<std::string_view, Counter Counters::*>, 6> kCounters{{
      {"utvpiActivations", &Counters::activations},
      {"utvpiBoundUpdates", &Counters::bound_updates},
      {"utvpiCycles", &Counters::cycles},
      {"utvpiTightenings", &Counters::tightenings},
      {"utvpiRefutedByBounds", &Counters::by_bounds},
      {"utvpiRefutedByPaths", &Counters::by_paths},
  }};
  std::vector<std::pair<std::string_view, std::int64_t>> values;
  for (const auto& counter : kCounters) {
    std::int64_t sum = 0;
    if (shared_) {
      shared_->each_worker(
          [&](const Worker& worker) { sum += (worker.graph.counters().*counter.second).value(); });
    }
    values.emplace_back(counter.first, sum);
  }
  return values;
}

GraphHandle::GraphHandle(const Gecode::Space& home)
    : propagator_(home.failed() ? nullptr : GraphPropagator::find(home)) {}

void GraphHandle::update(const GraphHandle& other) {
  propagator_ = other ? other.propagator_->in_clone() : nullptr;
}

EngineStatistics GraphHandle::statistics() const {
  return *this ? EngineStatistics(propagator_->shared()) : EngineStatistics();
}

bool GraphHandle::exact() const { return !*this || propagator_->root_exact(); }

std::uint32_t GraphHandle::index_of(const void* variable) const {
  return *this ? propagator_->index_of(variable) : kMissing;
}

std::int64_t GraphHandle::tight_upper(int a, IntView x) const {
  if (a == 0) return 0;
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  if (index == kMissing) return a > 0 ? x.max() : -x.min();
  return propagator_->graph().tight_upper(signed_node(a, index));
}

std::int64_t GraphHandle::tight_upper(int a, IntView x, int b, IntView y) const {
  if (a == -b && x == y) return 0;
  const std::uint32_t first = a == 0 || x.assigned() ? kMissing : index_of(x.varimp());
  const std::uint32_t second = b == 0 || y.assigned() ? kMissing : index_of(y.varimp());
  if (first == kMissing || second == kMissing) return tight_upper(a, x) + tight_upper(b, y);
  return propagator_->graph().tight_upper(signed_node(a, first), signed_node(b, second));
}

// Gecode counts the watcher as one propagator, so that is taken off.
double GraphHandle::degree(IntView x) const {
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  return x.degree() + (index == kMissing ? 0.0 : propagator_->graph().integer_degree(index) - 1.0);
}

double GraphHandle::degree(BoolView x) const {
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  return x.degree() + (index == kMissing ? 0.0 : propagator_->graph().boolean_degree(index) - 1.0);
}

double GraphHandle::failure_weight(const Gecode::Space& home, std::uint32_t index, bool boolean) const {
  const PostedNetwork& network = propagator_->shared()->network();
  const auto integers = static_cast<std::uint32_t>(network.node_count() / 2);
  SpaceGraph& graph = propagator_->graph();
  FailureWeights& weights = graph.failure_weights();
  if (!weights.wanted()) weights.start(integers + network.visible_booleans(), home.afc_decay());
  const int open = boolean ? graph.boolean_degree(index) : graph.integer_degree(index);
  return open == 0 ? 0 : open + weights.of(boolean ? integers + index : index);
}

double GraphHandle::afc(const Gecode::Space& home, IntView x) const {
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  return index == kMissing ? x.afc()
                           : failures_of_others(x, propagator_) + failure_weight(home, index, false);
}

double GraphHandle::afc(const Gecode::Space& home, BoolView x) const {
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  return index == kMissing ? x.afc() : failures_of_others(x, propagator_) + failure_weight(home, index, true);
}

std::int64_t GraphHandle::room(BoolView x, bool value) const {
  const std::uint32_t index = x.assigned() ? kMissing : index_of(x.varimp());
  std::int64_t least = kNoLimit;
  if (index == kMissing) return least;
  for (const Conditional& each :
       propagator_->shared()->network().guarded(signed_node(value ? 1 : -1, index))) {
    const auto [p, q, d] = each.inequality;
    least = std::min(least, d + propagator_->upper(opposite(p)) + propagator_->upper(opposite(q)));
  }
  return least;
}

}  // namespace utvpi::detail
