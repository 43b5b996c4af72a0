#include "flatzinc/reporter.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::string_view kSeparator = "----------\n";

void print_diagnostic(const char* kind, std::string_view message) {
  std::fprintf(stderr, "%s%.*s\n", kind, static_cast<int>(message.size()), message.data());
}

[[noreturn]] void exit_with_error(std::string_view message) {
  print_diagnostic("Error: ", message);
  std::_Exit(EXIT_FAILURE);
}

double seconds_between(Clock::time_point from, Clock::time_point to) {
  return std::chrono::duration<double>(to - from).count();
}

void set_counter(NamedCounts& counters, std::string_view name, std::int64_t value) {
  for (auto& counter : counters) {
    if (counter.first == name) {
      counter.second = value;
      return;
    }
  }
  counters.emplace_back(name, value);
}

}  // namespace

std::int64_t peak_memory() {
  // getrusage would count the peak of the parent process too.
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) break;
  }
  return kibibytes * 1024;
}

void write_or_exit(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT, 0};
      ::poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      exit_with_error(std::string("cannot write the output: ") + std::strerror(errno));
    }
  }
}

Reporter::Reporter(const Options& options, Clock::time_point start)
    : options_(options), start_(start), output_(STDOUT_FILENO), counters_{{"nodes", 0}, {"failures", 0}} {
  if (options.output.empty()) return;
  output_ = ::open(options.output.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (output_ < 0) exit_with_error("cannot write to " + options.output + ": " + std::strerror(errno));
}

std::optional<Clock::time_point> Reporter::deadline() const {
  // The clock counts nanoseconds in 64 bits, so a limit of centuries has to mean none.
  constexpr std::int64_t kLongestLimitMs = std::int64_t{1} << 42;
  if (options_.time_limit_ms == 0 || options_.time_limit_ms > kLongestLimitMs) return std::nullopt;
  return start_ + std::chrono::milliseconds(options_.time_limit_ms);
}

std::optional<double> Reporter::best_cost() {
  const std::lock_guard lock(mutex_);
  return best_cost_;
}

void Reporter::set_model(const Model& model) {
  const std::lock_guard lock(mutex_);
  model_ = &model;
  statistic("variables", std::ssize(model.variables));
  statistic("constraints", std::ssize(model.constraints));
  statistic("routed", 0);
  progress("read " + std::to_string(model.variables.size()) + " variables and " +
           std::to_string(model.constraints.size()) + " constraints");
  if (model.goal != Goal::Satisfy && !is_float(model, model.objective)) {
    const Range bounds = model.bounds(model.objective);
    least_cost_ = as_cost(model, model.goal == Goal::Minimize ? bounds.min : bounds.max);
  }
}

void Reporter::start_search(std::string_view name) {
  const std::lock_guard lock(mutex_);
  search_ = name;
  if (!search_start_) search_start_ = Clock::now();
  progress("search: " + search_);
}

void Reporter::expect_distinct_solutions() {
  const std::lock_guard lock(mutex_);
  distinct_ = solutions_ == 0;  // those of an earlier search may come again
}

bool Reporter::solution(Solution solution, std::int64_t overtaken) {
  const std::lock_guard lock(mutex_);
  const bool satisfying = model_->goal == Goal::Satisfy;
  const std::int64_t limit = satisfying && !options_.wants_many() ? 1 : options_.solution_limit;
  if (limit != 0 && solutions_ >= limit) return false;

  if (satisfying) {
    const std::string text = format_solution(*model_, solution).append(kSeparator);
    if (limit != 1 && !distinct_ && !printed_.insert(text).second) return true;
    write(text);
  } else {
    const double cost = as_cost(*model_, number_in(*model_, solution, model_->objective));
    if (best_cost_ && cost >= *best_cost_) return true;
    best_cost_ = cost;
    pending_ = std::move(solution);
    if (options_.prints_each_improvement()) print_pending_solution();
  }
  solutions_ += 1 + overtaken;
  if (options_.verbose) {
    progress("solution " + std::to_string(solutions_) +
             (satisfying ? "" : ", objective " + format_objective(*best_cost_)));
  }
  return solutions_ != limit;
}

void Reporter::objective_bound(double bound) {
  const std::lock_guard lock(mutex_);
  const double cost = as_cost(*model_, bound);
  if (least_cost_ && cost <= *least_cost_) return;
  least_cost_ = cost;
  if (options_.verbose) progress("bound " + format_objective(std::min(cost, best_cost_.value_or(cost))));
}

void Reporter::statistic(std::string_view name, std::int64_t value) {
  const std::lock_guard lock(mutex_);
  set_counter(counters_, name, value);
}

void Reporter::add_statistics(std::function<void(NamedCounts&)> source) {
  const std::lock_guard lock(mutex_);
  sources_.push_back(std::move(source));
}

void Reporter::comment_if_unsatisfiable(std::string_view text) {
  std::string lines;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    lines.append(line.empty() ? "%" : "% ").append(line).append("\n");
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  const std::lock_guard lock(mutex_);
  unsatisfiable_comment_ = std::move(lines);
}

void Reporter::warn(std::string_view message) {
  const std::lock_guard lock(mutex_);
  print_diagnostic("Warning: ", message);
}

void Reporter::progress(std::string_view message) {
  if (!options_.verbose) return;
  const std::lock_guard lock(mutex_);
  std::fprintf(stderr, "%% [%8.3f s] %.*s\n", seconds_between(start_, Clock::now()),
               static_cast<int>(message.size()), message.data());
}

void Reporter::show_counters() {
  if (!options_.verbose) return;
  const std::lock_guard lock(mutex_);
  if (!search_start_) return;
  std::string line = std::to_string(solutions_) + " solutions";
  for (const auto& [name, value] : counters()) {
    if (name == "nodes" || name == "failures" || name == "restarts") {
      line.append(", ").append(std::to_string(value)).append(" ").append(name);
    }
  }
  progress(line);
}

void Reporter::before_interrupt(std::function<void()> flush) {
  const std::lock_guard lock(mutex_);
  flush_ = std::move(flush);
}

void Reporter::interrupt(std::string_view reason) {
  std::unique_lock lock(mutex_);
  progress(reason);
  if (const std::function<void()> flush = flush_) {
    lock.unlock();
    flush();
  }
  finish(Outcome::Stopped);
}

void Reporter::finish(Outcome outcome) {
  const bool exhausted = outcome == Outcome::Exhausted;
  const LimitNote note = exhausted ? limit_note() : LimitNote();
  const std::lock_guard lock(mutex_);
  print_pending_solution();
  if (!note.message.empty()) warn(note.message);
  if (exhausted) least_cost_ = best_cost_;
  if (note.objective_at_limit) least_cost_.reset();
  if (solutions_ == 0) {
    write(exhausted ? unsatisfiable_comment_ + "=====UNSATISFIABLE=====\n" : "=====UNKNOWN=====\n");
  } else if (exhausted && !note.objective_at_limit) {
    write("==========\n");
  }
  if (options_.statistics) write(format_statistics());
  // Some file systems report a failed write only now.
  if (::close(output_) != 0) exit_with_error(std::string("cannot write the output: ") + std::strerror(errno));
  std::_Exit(EXIT_SUCCESS);
}

void Reporter::fail(std::string_view message) {
  const std::lock_guard lock(mutex_);
  try {
    print_pending_solution();
  } catch (const std::bad_alloc&) {
    print_diagnostic("Warning: ", "there is no memory left to print the best solution");
  }
  exit_with_error(message);
}

void Reporter::write(std::string_view text) const { write_or_exit(output_, text); }

void Reporter::print_pending_solution() {
  if (!pending_) return;
  write(format_solution(*model_, *pending_).append(kSeparator));
  pending_.reset();
}

LimitNote Reporter::limit_note() {
  std::unique_lock lock(mutex_);
  const bool satisfiable = solutions_ != 0;
  std::optional<double> optimum;
  if (best_cost_) optimum = as_cost(*model_, *best_cost_);
  lock.unlock();  // the check reads the whole model, and must not hold up the time limit
  return check_integer_limit(*model_, satisfiable, optimum);
}

NamedCounts Reporter::counters() const {
  NamedCounts live;
  for (const auto& source : sources_) source(live);
  NamedCounts all = counters_;
  for (const auto& [name, value] : live) set_counter(all, name, value);
  return all;
}

std::string Reporter::format_objective(double cost) const {
  const double objective = as_cost(*model_, cost);
  return is_float(*model_, model_->objective) ? format_float(objective)
                                              : std::to_string(static_cast<std::int64_t>(objective));
}

std::string Reporter::format_statistics() const {
  std::string text;
  const auto add = [&text](std::string_view name, const std::string& value) {
    text.append("%%%mzn-stat: ").append(name).append("=").append(value).append("\n");
  };
  const Clock::time_point now = Clock::now();
  add("search", '"' + search_ + '"');
  add("initTime", std::to_string(seconds_between(start_, search_start_.value_or(now))));
  add("solveTime", std::to_string(seconds_between(search_start_.value_or(now), now)));
  add("solutions", std::to_string(solutions_));
  if (best_cost_) add("objective", format_objective(*best_cost_));
  if (least_cost_) {
    add("objectiveBound", format_objective(std::min(*least_cost_, best_cost_.value_or(*least_cost_))));
  }
  for (const auto& [name, value] : counters()) add(name, std::to_string(value));
  add("peakMem", std::to_string(static_cast<double>(peak_memory()) / (1024 * 1024)));
  return text + "%%%mzn-stat-end\n";
}

}  // namespace utvpi::detail::flatzinc
