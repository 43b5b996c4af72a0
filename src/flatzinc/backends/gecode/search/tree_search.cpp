#include "flatzinc/backends/gecode/search/tree_search.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {

Effort& Effort::operator+=(const Effort& other) {
  nodes += other.nodes;
  failures += other.failures;
  propagations += other.propagations;
  depth = std::max(depth, other.depth);
  return *this;
}

void TreeSearch::Worker::set(const Gecode::Search::Statistics& statistics) {
  nodes.store(static_cast<std::int64_t>(statistics.node), std::memory_order_relaxed);
  failures.store(static_cast<std::int64_t>(statistics.fail), std::memory_order_relaxed);
  propagations.store(static_cast<std::int64_t>(statistics.propagate), std::memory_order_relaxed);
  depth.store(static_cast<std::int64_t>(statistics.depth), std::memory_order_relaxed);
}

TreeSearch::TreeSearch(Gecode::Search::Options options, bool optimising, Meter* meter)
    : options_(options),
      optimising_(optimising),
      meter_(meter),
      workers_(static_cast<std::size_t>(options.threads)) {
  options_.stop = this;
  options_.clone = false;
}

// Gecode's parallel engines do not free the solutions that nobody has taken.
TreeSearch::~TreeSearch() {
  if (!engine_ || workers_.size() == 1) return;
  cutoff_ = -1;        // no thread explores another node
  engine_->nogoods();  // waits for every thread
  while (const Gecode::Space* solution = engine_->next()) delete solution;
}

void TreeSearch::start(SpacePointer root, std::int64_t cutoff, Effort allowance) {
  if (engine_) {
    const Effort spent = effort_on_tree();
    engine_->reset(root.release());
    const std::lock_guard lock(mutex_);
    earlier_ += spent;
    for (Worker& worker : workers_) worker.set({});
  } else {
    const auto make_engine = optimising_ ? Gecode::Search::babengine : Gecode::Search::dfsengine;
    engine_.reset(make_engine(root.release(), options_));
  }
  cutoff_ = cutoff;
  node_allowance_ = allowance.nodes;
  failure_allowance_ = allowance.failures;
}

SpacePointer TreeSearch::next() {
  SpacePointer solution(static_cast<SearchSpace*>(engine_->next()));
  if (workers_.size() == 1) {
    // `stop` is called before each node, so it has not heard of the last.
    record(workers_.front(), engine_->statistics());
    return solution;
  }
  // Gecode counts a thread as busy only a moment after it has taken work. If the others run dry in that
  // moment, the engine reports the end of a tree that has a part left. So the end counts only when a second
  // look, with all threads at rest, finds nothing to do.
  std::optional<std::uint64_t> nodes_before;
  while (!solution && !paused()) {
    engine_->nogoods();  // waits for every thread
    const std::uint64_t nodes = engine_->statistics().node;
    if (nodes == nodes_before) break;
    nodes_before = nodes;
    solution.reset(static_cast<SearchSpace*>(engine_->next()));
  }
  return solution;
}

std::int64_t TreeSearch::post_nogoods(SearchSpace& space) {
  Gecode::NoGoods& nogoods = engine_->nogoods();
  nogoods.ng(0);
  nogoods.post(space);
  return static_cast<std::int64_t>(nogoods.ng());
}

bool TreeSearch::record(Worker& worker, const Gecode::Search::Statistics& statistics) {
  const std::int64_t nodes =
      static_cast<std::int64_t>(statistics.node) - worker.nodes.load(std::memory_order_relaxed);
  const std::int64_t propagations =
      static_cast<std::int64_t>(statistics.propagate) - worker.propagations.load(std::memory_order_relaxed);
  worker.set(statistics);
  return meter_ == nullptr || meter_->count(nodes, propagations);
}

bool TreeSearch::stop(const Gecode::Search::Statistics& statistics,
                      const Gecode::Search::Options& /*options*/) {
  // Each thread passes its own statistics, so their address tells the threads apart.
  for (Worker& worker : workers_) {
    const void* owner = worker.owner.load(std::memory_order_relaxed);
    if (owner == &statistics ||
        (owner == nullptr && worker.owner.compare_exchange_strong(owner, &statistics))) {
      if (!record(worker, statistics)) return true;
      break;
    }
  }
  if (static_cast<std::int64_t>(statistics.fail) > cutoff_) return true;
  if (node_allowance_ == kNoCutoff && failure_allowance_ == kNoCutoff) return false;
  const Effort spent = effort_on_tree();
  return spent.nodes > node_allowance_ || spent.failures > failure_allowance_;
}

Effort TreeSearch::effort_on_tree() const {
  Effort total;
  for (const Worker& worker : workers_)
    total += {worker.nodes, worker.failures, worker.propagations, worker.depth};
  return total;
}

Effort TreeSearch::effort() const {
  const std::lock_guard lock(mutex_);
  return effort_on_tree() += earlier_;
}

}  // namespace utvpi::detail::flatzinc
