// Gecode's depth-first and branch-and-bound engines, with counts that can be read while they run.
#pragma once

#include <atomic>
#include <cstdint>
#include <gecode/search.hh>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

#include "flatzinc/backends/gecode/search/space.hpp"
#include "flatzinc/backends/gecode/search/work_counter.hpp"

namespace utvpi::detail::flatzinc {

using SpacePointer = std::unique_ptr<SearchSpace>;

/// The space must be stable and not failed.
inline SpacePointer clone(SearchSpace& space) {
  return SpacePointer(static_cast<SearchSpace*>(space.clone()));
}

struct SearchCounts {
  std::int64_t nodes = 0;
  std::int64_t failures = 0;
  std::int64_t propagations = 0;
  std::int64_t depth = 0;

  SearchCounts& operator+=(const SearchCounts& other);
};

inline constexpr std::int64_t kNoCutoff = std::numeric_limits<std::int64_t>::max();

class TreeSearch final : private Gecode::Search::Stop {
 public:
  /// `counter` may be null.
  TreeSearch(Gecode::Search::Options options, bool optimising, WorkCounter* counter);
  ~TreeSearch() override;

  /// Abandons the last tree and starts on that of `root`. The search pauses when one thread has more than
  /// `cutoff` failures in it, or when all threads together exceed the nodes or failures of `limits`.
  void start(SpacePointer root, std::int64_t cutoff, SearchCounts limits);
  void set_cutoff(std::int64_t cutoff) { cutoff_ = cutoff; }

  /// Null when the tree is exhausted or the search pauses.
  SpacePointer next();
  [[nodiscard]] bool paused() const { return engine_->stopped(); }

  /// From now on, looks only for solutions better than `best`.
  void improve_on(const SearchSpace& best) { engine_->constrain(best); }
  /// Posts nogoods in `space` for the explored part of this tree, and returns their number.
  std::int64_t post_nogoods(SearchSpace& space);

  /// Over all trees. Any thread may call it.
  [[nodiscard]] SearchCounts counts() const;

 private:
  /// What one of Gecode's threads has done in the current tree.
  struct alignas(64) ThreadCounts {
    std::atomic<const void*> owner = nullptr;
    std::atomic<std::int64_t> nodes = 0;
    std::atomic<std::int64_t> failures = 0;
    std::atomic<std::int64_t> propagations = 0;
    std::atomic<std::int64_t> depth = 0;

    void set(const Gecode::Search::Statistics& statistics);
  };

  /// Returns false if the search is to end.
  bool record(ThreadCounts& thread, const Gecode::Search::Statistics& statistics);

  bool stop(const Gecode::Search::Statistics& statistics, const Gecode::Search::Options& options) override;
  [[nodiscard]] SearchCounts counts_in_tree() const;

  Gecode::Search::Options options_;
  const bool optimising_;
  WorkCounter* counter_;
  std::vector<ThreadCounts> threads_;
  std::atomic<std::int64_t> cutoff_ = kNoCutoff;
  std::atomic<std::int64_t> node_limit_ = kNoCutoff;
  std::atomic<std::int64_t> failure_limit_ = kNoCutoff;
  mutable std::mutex mutex_;  // guards `earlier_`
  SearchCounts earlier_;
  std::unique_ptr<Gecode::Search::Engine> engine_;
};

}  // namespace utvpi::detail::flatzinc
