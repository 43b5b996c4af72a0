#include "flatzinc/backends/gecode/search/tree_search.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {

SearchCounts& SearchCounts::operator+=(const SearchCounts& other) {
  nodes += other.nodes;
  failures += other.failures;
  propagations += other.propagations;
  depth = std::max(depth, other.depth);
  return *this;
}

void TreeSearch::ThreadCounts::set(const Gecode::Search::Statistics& statistics) {
  nodes.store(static_cast<std::int64_t>(statistics.node), std::memory_order_relaxed);
  failures.store(static_cast<std::int64_t>(statistics.fail), std::memory_order_relaxed);
  propagations.store(static_cast<std::int64_t>(statistics.propagate), std::memory_order_relaxed);
  depth.store(static_cast<std::int64_t>(statistics.depth), std::memory_order_relaxed);
}

TreeSearch::TreeSearch(Gecode::Search::Options options, bool optimising, WorkCounter* counter)
    : options_(options),
      optimising_(optimising),
      counter_(counter),
      threads_(static_cast<std::size_t>(options.threads)) {
  options_.stop = this;
  options_.clone = false;
}

// Gecode's parallel engines do not free the solutions that nobody has taken.
TreeSearch::~TreeSearch() {
  if (!engine_ || threads_.size() == 1) return;
  cutoff_ = -1;        // no thread explores another node
  engine_->nogoods();  // waits for every thread
  while (const Gecode::Space* solution = engine_->next()) delete solution;
}

void TreeSearch::start(SpacePointer root, std::int64_t cutoff, SearchCounts limits) {
  if (engine_) {
    const SearchCounts spent = counts_in_tree();
    engine_->reset(root.release());
    const std::lock_guard lock(mutex_);
    earlier_ += spent;
    for (ThreadCounts& thread : threads_) thread.set({});
  } else {
    const auto make_engine = optimising_ ? Gecode::Search::babengine : Gecode::Search::dfsengine;
    engine_.reset(make_engine(root.release(), options_));
  }
  cutoff_ = cutoff;
  node_limit_ = limits.nodes;
  failure_limit_ = limits.failures;
}

SpacePointer TreeSearch::next() {
  SpacePointer solution(static_cast<SearchSpace*>(engine_->next()));
  if (threads_.size() == 1) {
    // `stop` is called before each node, so it has not heard of the last.
    record(threads_.front(), engine_->statistics());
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

bool TreeSearch::record(ThreadCounts& thread, const Gecode::Search::Statistics& statistics) {
  const std::int64_t nodes =
      static_cast<std::int64_t>(statistics.node) - thread.nodes.load(std::memory_order_relaxed);
  const std::int64_t propagations =
      static_cast<std::int64_t>(statistics.propagate) - thread.propagations.load(std::memory_order_relaxed);
  thread.set(statistics);
  return counter_ == nullptr || counter_->count(nodes, propagations);
}

bool TreeSearch::stop(const Gecode::Search::Statistics& statistics,
                      const Gecode::Search::Options& /*options*/) {
  // Each thread passes its own statistics, so their address tells the threads apart.
  for (ThreadCounts& thread : threads_) {
    const void* owner = thread.owner.load(std::memory_order_relaxed);
    if (owner == &statistics ||
        (owner == nullptr && thread.owner.compare_exchange_strong(owner, &statistics))) {
      if (!record(thread, statistics)) return true;
      break;
    }
  }
  if (static_cast<std::int64_t>(statistics.fail) > cutoff_) return true;
  if (node_limit_ == kNoCutoff && failure_limit_ == kNoCutoff) return false;
  const SearchCounts spent = counts_in_tree();
  return spent.nodes > node_limit_ || spent.failures > failure_limit_;
}

SearchCounts TreeSearch::counts_in_tree() const {
  SearchCounts total;
  for (const ThreadCounts& thread : threads_)
    total += {thread.nodes, thread.failures, thread.propagations, thread.depth};
  return total;
}

SearchCounts TreeSearch::counts() const {
  const std::lock_guard lock(mutex_);
  return counts_in_tree() += earlier_;
}

}  // namespace utvpi::detail::flatzinc
