#include "flatzinc/output/reporter.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "flatzinc/output/explanation_text.hpp"
#include "flatzinc/output/memory.hpp"
#include "flatzinc/output/solution_text.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::size_t kReserveBytes = std::size_t{8} << 20;

std::int64_t& counter(NamedCounts& counters, std::string_view name) {
  for (auto& [its_name, value] : counters) {
    if (its_name == name) return value;
  }
  return counters.emplace_back(name, 0).second;
}

std::string statistic_line(std::string_view name, const std::string& value) {
  return "%%%mzn-stat: " + std::string(name) + "=" + value + "\n";
}

std::string core_line(const std::vector<std::string>& core) {
  std::string names;
  for (const std::string& name : core) names.append(names.empty() ? "" : ", ").append(name);
  return "%%%mzn-core: [" + names + "]\n";
}

std::string write_failure(std::error_code error) { return "cannot write the output: " + error.message(); }

std::string warning_line(std::string_view message) { return "Warning: " + std::string(message) + '\n'; }

}  // namespace

Reporter::Reporter(const Options& options, Clock::time_point start, Sink& output, Sink& diagnostics)
    : options_(options), start_(start), output_(output), diagnostics_(diagnostics) {}

void Reporter::reserve_memory() {
  const std::lock_guard lock(mutex_);
  reserve_.reset(std::malloc(kReserveBytes));
}

void Reporter::set_model(const Model& model) {
  progress("read " + std::to_string(model.variables.size()) + " variables and " +
           std::to_string(model.constraints.size()) + " constraints");
  const std::lock_guard lock(mutex_);
  model_ = &model;
  statistic("variables", std::ssize(model.variables));
  statistic("constraints", std::ssize(model.constraints));
  statistic("routed", 0);
}

void Reporter::start_search(std::string_view name) {
  progress("search: " + std::string(name));
  const std::lock_guard lock(mutex_);
  search_ = name;
  if (!search_start_) search_start_ = Clock::now();
}

void Reporter::expect_distinct_solutions() {
  const std::lock_guard lock(mutex_);
  distinct_ = true;
}

bool Reporter::solution(Solution solution) {
  // A search that finds solutions quickly must not keep the lock from a thread that would end the run.
  if (ending_) return false;
  const bool satisfying = model_->goal == Goal::Satisfy;
  const bool checked = satisfying || options_.prints_each_improvement() || checker_.is_due();
  std::unique_lock arriving(arrival_);
  const auto error = checked ? checker_.check(*model_, solution) : std::nullopt;
  std::unique_lock lock(mutex_);
  arriving.unlock();
  if (error) {
    has_wrong_solution_ = true;
    lock.unlock();
    fail(*error);
    return false;
  }
  const std::int64_t limit = satisfying && !options_.wants_many() ? 1 : options_.solution_limit;
  if (status() || (limit != 0 && solutions_ >= limit)) return false;
  const std::string_view finder = solution.finder;
  if (!accept(std::move(solution), checked)) return true;
  ++solutions_;
  const bool go_on = solutions_ != limit && !error_;
  if (!options_.verbose) return go_on;
  const std::string news = "solution " + std::to_string(solutions_) + format_gap() +
                           (finder.empty() ? "" : ", by " + std::string(finder));
  lock.unlock();
  progress(news);
  return go_on;
}

bool Reporter::accept(Solution solution, bool checked) {
  if (model_->goal == Goal::Satisfy) {
    const std::string text = format_solution(*model_, solution);
    if (options_.wants_many()) {
      if (printed_.contains(text)) return false;
      if (!distinct_) printed_.insert(text);
    }
    print(text);
    if (!options_.checkpoint.empty() && !saved_incumbent_) saved_incumbent_ = std::move(solution);
    return true;
  }
  const Number cost = cost_of(*model_, solution);
  if (best_cost_ && cost >= *best_cost_) return false;
  best_cost_ = cost;
  unchecked_incumbent_.reset();
  if (checked) {
    note_checked(std::move(solution));
  } else {
    unchecked_incumbent_ = std::move(solution);
  }
  if (options_.prints_each_improvement())
    print_incumbent(options_.statistics ? format_objective() + "%%%mzn-stat-end\n" : "");
  return true;
}

void Reporter::objective_bound(Number bound) {
  std::unique_lock lock(mutex_);
  const Number cost = as_cost(*model_, bound);
  if (least_cost_ && cost <= *least_cost_) return;
  least_cost_ = cost;
  const Number proven = std::min(cost, best_cost_.value_or(cost));
  lock.unlock();
  if (options_.verbose) progress("bound " + format_cost(proven));
}

void Reporter::statistic(std::string_view name, std::int64_t value) {
  const std::lock_guard lock(mutex_);
  counter(counters_, name) = value;
}

void Reporter::add_statistics(std::function<void(NamedCounts&)> source) {
  const std::lock_guard lock(mutex_);
  sources_.push_back(std::move(source));
}

bool Reporter::has_solution() const {
  const std::lock_guard lock(mutex_);
  return solutions_ != 0;
}

std::optional<Number> Reporter::best_cost() const {
  const std::lock_guard lock(mutex_);
  return best_cost_;
}

void Reporter::write_diagnostic(std::string_view text) {
  if (!ending_) diagnostics_.write(text);
}

void Reporter::warn(std::string_view message) { write_diagnostic(warning_line(message)); }

void Reporter::progress(std::string_view message) { write_diagnostic(progress_line(message)); }

std::string Reporter::progress_line(std::string_view message) const {
  if (!options_.verbose) return {};
  std::array<char, 48> time{};
  std::snprintf(time.data(), time.size(), "%% [%8.3f s] ", seconds_between(start_, Clock::now()));
  return time.data() + std::string(message) + '\n';
}

void Reporter::show_counters() {
  std::unique_lock lock(mutex_);
  if (!search_start_ || status()) return;
  std::string line = std::to_string(solutions_) + " solutions";
  for (const auto& [name, value] : counters()) {
    if (name == "nodes" || name == "failures" || name == "restarts") {
      line.append(", ").append(std::to_string(value)).append(" ").append(name);
    }
  }
  lock.unlock();
  progress(line);
}

void Reporter::set_provisional_result(std::function<Result()> result) {
  const std::lock_guard lock(mutex_);
  provisional_result_ = std::move(result);
}

Result Reporter::provisional_result() const {
  std::unique_lock lock(mutex_);
  const std::function<Result()> result = provisional_result_;
  lock.unlock();
  return result ? result() : Result{Outcome::Stopped};
}

Progress Reporter::progress_so_far() {
  const std::lock_guard lock(mutex_);
  check_incumbent();
  Progress progress{saved_incumbent_};
  // A bound may assume the incumbent's cost, so it is dropped if a solution has failed its check.
  if (least_cost_ && !has_wrong_solution_ && std::holds_alternative<Integer>(*least_cost_))
    progress.least_cost = std::get<Integer>(std::min(*least_cost_, best_cost_.value_or(*least_cost_)));
  return progress;
}

std::string Reporter::unprinted_best() {
  const std::lock_guard lock(mutex_);
  check_incumbent();
  return checked_incumbent_ ? format_solution(*model_, *checked_incumbent_) : "";
}

std::string Reporter::error() const {
  const std::lock_guard lock(mutex_);
  return error_.value_or("");
}

int Reporter::finish(const Result& result) { return end(result, {}); }

int Reporter::interrupt(std::string_view reason) {
  // A solution that is being checked gets a moment to arrive.
  constexpr std::chrono::milliseconds kGrace{100};
  ending_ = true;
  if (arrival_.try_lock_for(kGrace)) arrival_.unlock();
  return end(provisional_result(), progress_line(reason));
}

int Reporter::fail(std::string_view message) {
  {
    const std::lock_guard lock(mutex_);
    reserve_.reset();
    if (!error_) error_ = message;
  }
  return end({}, {});
}

int Reporter::end(const Result& result, std::string final_message) {
  ending_ = true;
  if (!result.caveat.empty()) final_message += warning_line(result.caveat);
  std::unique_lock lock(mutex_);
  if (!status()) {
    reserve_.reset();
    try {
      // With an unbounded objective, the incumbent only reflects the range of the search, so it is not
      // printed.
      if (result.unbounded)
        check_incumbent();
      else
        print_incumbent();
      if (!error_) print_ending(result);
    } catch (const std::bad_alloc&) {
      final_message += warning_line("there is no memory left to print the best solution");
      if (!error_) error_ = "out of memory";
    }
    final_message_ = error_ ? final_message + "Error: " + *error_ + '\n' : final_message;
    status_ = error_ ? EXIT_FAILURE : EXIT_SUCCESS;
  }
  lock.unlock();
  std::call_once(final_message_written_, [this] {
    // MiniZinc reads no more diagnostics once the output has ended.
    diagnostics_.write(final_message_);
    if (const std::error_code error = output_.close(); error && status_ == EXIT_SUCCESS) {
      status_ = EXIT_FAILURE;
      diagnostics_.write("Error: " + write_failure(error) + '\n');
    }
  });
  return status_;
}

void Reporter::print(std::string_view text) {
  if (output_failed_) return;
  const std::error_code error = output_.write(text);
  output_failed_ = static_cast<bool>(error);
  if (error && !error_) error_ = write_failure(error);
}

void Reporter::note_checked(Solution solution) {
  if (options_.explain_objective || !options_.checkpoint.empty()) saved_incumbent_ = solution;
  checked_incumbent_ = std::move(solution);
}

void Reporter::check_incumbent() {
  if (!unchecked_incumbent_) return;
  const std::optional<std::string> error = checker_.check(*model_, *unchecked_incumbent_);
  if (!error) note_checked(std::move(*unchecked_incumbent_));
  if (!error_) error_ = error;
  has_wrong_solution_ = has_wrong_solution_ || error;
  unchecked_incumbent_.reset();
}

void Reporter::print_incumbent(std::string_view statistics) {
  check_incumbent();
  if (checked_incumbent_) print(format_solution(*model_, *checked_incumbent_, statistics));
  checked_incumbent_.reset();
}

void Reporter::print_ending(const Result& result) {
  const bool exhausted = result.outcome == Outcome::Exhausted;
  if (exhausted) least_cost_ = best_cost_;
  if (result.unbounded) least_cost_ = best_cost_ = std::nullopt;
  if (result.explanation) {
    const bool as_json = options_.explanation_format == ExplanationFormat::Json;
    print(as_json ? format_as_statistic(*result.explanation) : format_as_comments(*result.explanation));
  }
  if (result.core) print(core_line(*result.core));
  if (result.unbounded) {
    print("=====UNBOUNDED=====\n");
  } else if (solutions_ == 0) {
    print(exhausted ? "=====UNSATISFIABLE=====\n" : "=====UNKNOWN=====\n");
  } else if (exhausted) {
    print("==========\n");
  }
  if (options_.statistics) print(format_statistics());
}

NamedCounts Reporter::counters() const {
  NamedCounts live;
  for (const auto& source : sources_) source(live);
  NamedCounts all = counters_;
  for (const auto& [name, value] : live) {
    std::int64_t& total = counter(all, name);
    total = name == "peakDepth" ? std::max(total, value) : total + value;
  }
  return all;
}

std::string Reporter::format_cost(Number cost) const { return format_number(as_cost(*model_, cost)); }

// The gap is |objective - bound| / max(|objective|, |bound|), so it stays finite.
std::string Reporter::format_gap() const {
  if (!best_cost_) return {};
  std::string objective = ", objective " + format_cost(*best_cost_);
  if (!least_cost_) return objective;
  const Number bound = std::min(*least_cost_, *best_cost_);
  const double size = std::max(std::abs(as_double(bound)), std::abs(as_double(*best_cost_)));
  std::array<char, 32> gap{};
  std::snprintf(gap.data(), gap.size(), "%.1f%%",
                size > 0 ? 100 * (as_double(*best_cost_) - as_double(bound)) / size : 0);
  return objective + ", bound " + format_cost(bound) + ", gap " + gap.data();
}

std::string Reporter::format_objective() const {
  std::string text = best_cost_ ? statistic_line("objective", format_cost(*best_cost_)) : "";
  if (least_cost_)
    text += statistic_line("objectiveBound",
                           format_cost(std::min(*least_cost_, best_cost_.value_or(*least_cost_))));
  return text;
}

std::string Reporter::format_statistics() const {
  std::string text;
  const auto add = [&text](std::string_view name, const std::string& value) {
    text += statistic_line(name, value);
  };
  const Clock::time_point now = Clock::now();
  add("search", '"' + search_ + '"');
  add("initTime", std::to_string(seconds_between(start_, search_start_.value_or(now))));
  add("solveTime", std::to_string(seconds_between(search_start_.value_or(now), now)));
  add("solutions", std::to_string(solutions_));
  text += format_objective();
  for (const auto& [name, value] : counters()) add(name, std::to_string(value));
  add("peakMem", std::to_string(static_cast<double>(peak_memory()) / (1024 * 1024)));
  return text + "%%%mzn-stat-end\n";
}

}  // namespace utvpi::detail::flatzinc
