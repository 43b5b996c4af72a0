// The other processes search and print nothing.
#include <unistd.h>

#include <thread>

#include "cluster/mpi/roles.hpp"
#include "flatzinc/program/process.hpp"

namespace utvpi::detail::cluster {
namespace {

using flatzinc::Clock;

/// A launcher signals all processes, and kills them a second later. Within this time the first one answers.
constexpr std::chrono::milliseconds kAnswerTime{250};
constexpr std::chrono::milliseconds kWatchPeriod{20};

flatzinc::Options for_a_helper(flatzinc::Options options) {
  options.all_solutions = options.intermediate = options.statistics = options.verbose = false;
  options.explain = options.explain_objective = false;
  options.solution_limit = options.time_limit_ms = 0;
  options.checkpoint = options.resume = "";
  return options;
}

class Helper final : public Role {
 public:
  Helper(const flatzinc::Options& options, Relay& relay) : options_(for_a_helper(options)), relay_(relay) {
    running = this;
    reporter_.reserve_memory();
    std::set_terminate([] {
      running->conclude(running->run_.fail_on_current_exception());
      while (true) ::pause();
    });
  }

  std::optional<int> step(const Relay::State& state) override {
    if (std::optional<std::string> model = relay_.take_model())
      std::thread([this, text = std::move(*model)]() mutable {
        conclude(run_.solve([&] { return std::move(text); }));
      }).detach();
    if (state.is_cut_off) return EXIT_FAILURE;
    if (state.has_ended) return state.is_broken ? EXIT_FAILURE : EXIT_SUCCESS;
    if (state.is_ending) return std::nullopt;
    const Clock::time_point now = Clock::now();
    if (!signalled_ && now >= next_watch_) watch(now);
    if (signalled_ && now > *signalled_ + kAnswerTime) relay_.report("it was told to end");
    return std::nullopt;
  }

 private:
  void watch(Clock::time_point now) {
    next_watch_ = now + kWatchPeriod;
    const std::optional<flatzinc::StopReason> limit = limits_.wait({});
    if (limit == flatzinc::StopReason::Memory) relay_.report("out of memory");
    if (limit == flatzinc::StopReason::Signal) signalled_ = now;
  }

  void conclude(int status) {
    if (status != EXIT_SUCCESS) relay_.report(reporter_.error());
  }

  static inline Helper* running = nullptr;  // for the terminate handler, which takes no arguments

  const flatzinc::Options options_;
  Relay& relay_;
  const flatzinc::Limits limits_{options_, Clock::now()};
  flatzinc::StringSink output_;
  flatzinc::StringSink diagnostics_;
  flatzinc::Reporter reporter_{options_, Clock::now(), output_, diagnostics_};
  flatzinc::Run run_{options_, reporter_};
  Clock::time_point next_watch_;
  std::optional<Clock::time_point> signalled_;
};

}  // namespace

std::unique_ptr<Role> make_helper(const flatzinc::Options& options, Relay& relay) {
  return std::make_unique<Helper>(options, relay);
}

}  // namespace utvpi::detail::cluster
