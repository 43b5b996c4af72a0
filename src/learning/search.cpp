#include "learning/search.hpp"

#include <algorithm>
#include <future>

#include "learning/exchange.hpp"
#include "learning/worker.hpp"

namespace utvpi::detail::learning {

Outcome search(const Problem& problem, const SearchOptions& options, const Observer& observer) {
  const unsigned workers = options.enumerate ? 1 : std::max(options.threads, 1U);
  Exchange exchange(problem, options, observer, workers);
  const auto work = [&](unsigned number) {
    try {
      Worker(problem, options, exchange, number).run();
    } catch (const TrailOverflow&) {
      exchange.finish(Outcome::GaveUp);
    } catch (...) {
      exchange.finish(Outcome::Stopped);
      throw;
    }
  };
  std::vector<std::future<void>> others;
  for (unsigned number = 1; number < workers; ++number)
    others.push_back(std::async(std::launch::async, work, number));
  work(0);
  for (std::future<void>& other : others) other.get();
  return exchange.outcome();
}

}  // namespace utvpi::detail::learning
