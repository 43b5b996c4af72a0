#include "solver/explain/oracle.hpp"

#include <algorithm>
#include <numeric>

#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

std::int64_t presolve_work(const Problem& problem) {
  constexpr std::int64_t kWorkPerPart = 150;
  return kWorkPerPart *
         static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() + problem.edges.size());
}

}  // namespace

Parts all_parts(std::size_t count) {
  Parts parts(count);
  std::iota(parts.begin(), parts.end(), 0);
  return parts;
}

Parts without(const Parts& parts, const Parts& dropped) {
  Parts rest;
  std::set_difference(parts.begin(), parts.end(), dropped.begin(), dropped.end(), std::back_inserter(rest));
  return rest;
}

Outcome Inquiry::run(const Posed& posed, std::int64_t allowance, const std::function<bool()>& goes_on) {
  if (!posed.problem || is_interrupted()) return Outcome::GaveUp;
  ++questions;
  if (!attempt([&] { presolve(*posed.problem, options.parameters); })) return Outcome::GaveUp;
  SearchOptions limited = options;
  limited.parameters.work_limit = std::max<std::int64_t>(allowance, 1);
  std::int64_t work = 0;
  const Observer observer{[&](const Assignment& values, std::string_view /*finder*/) {
                            posed.check(values);
                            return goes_on();
                          },
                          [&](const Statistics& statistics, auto /*bound*/) { work = statistics.work; }};
  const Outcome outcome = search(*posed.problem, limited, observer);
  spent +=
      presolve_work(*posed.problem) + (outcome == Outcome::GaveUp ? options.parameters.spare_inquiry : work);
  return outcome;
}

Verdict Inquiry::decide(const Posed& posed, std::int64_t allowance) {
  bool solved = false;
  const Outcome outcome = run(posed, allowance, [&] {
    solved = true;
    return false;
  });
  return solved ? Verdict::Solved : outcome == Outcome::Exhausted ? Verdict::Refuted : Verdict::Undecided;
}

std::int64_t Inquiry::first_allowance() const {
  constexpr std::int64_t kParts = 4;
  return options.parameters.first_question + refutation / kParts;
}

// Unused guards slow the search down, so it is built anew once the scope has shrunk to a quarter.
void Oracle::confine(const Parts& parts) {
  constexpr std::size_t kShrinkage = 4;
  if (loaded_ && covers(parts) && kShrinkage * parts.size() > scope_.size()) return;
  scope_ = parts;
  unguarded_.clear();
  loaded_ = false;
}

bool Oracle::covers(const Parts& parts) const {
  return std::ranges::includes(scope_, parts) && std::ranges::includes(parts, unguarded_);
}

void Oracle::load() {
  loaded_ = true;
  search_.reset();
  guarded_ = poser_(scope_, true);
  if (!guarded_.problem) return;
  Problem& problem = *guarded_.problem;
  problem.objective.reset();
  problem.projection = {kZero};
  for (std::size_t place = 0; place < scope_.size(); ++place) {
    if (guarded_.guards[place] == kTrue) unguarded_.push_back(scope_[place]);
    problem.projection.push_back(guarded_.guards[place].node);
  }
  presolve(problem, inquiry.options.parameters);
  inquiry.spent += presolve_work(problem);
  search_ = make_disposable<AssumingSearch>(problem, inquiry.options);
}

Verdict Oracle::ask_quickly(Parts& parts, std::int64_t allowance) {
  Verdict verdict = Verdict::Undecided;
  if (!inquiry.attempt([&] { verdict = ask_under_assumptions(parts, allowance); })) search_.reset();
  return verdict;
}

Verdict Oracle::ask_under_assumptions(Parts& parts, std::int64_t allowance) {
  if (!loaded_) load();
  if (!search_ || !covers(parts)) return Verdict::Undecided;
  const auto guard_of = [&](std::uint32_t part) {
    return guarded_.guards[std::ranges::lower_bound(scope_, part) - scope_.begin()];
  };
  Literals assumptions;
  for (const std::uint32_t part : parts) assumptions.push_back(guard_of(part));
  for (const std::uint32_t part : without(scope_, parts)) assumptions.push_back(!guard_of(part));
  const std::int64_t before = search_->solver().work();
  const auto [verdict, core, solution] = search_->ask(assumptions, allowance);
  inquiry.spent += search_->solver().work() - before;
  ++inquiry.questions;
  constexpr double kNewest = 0.3;
  trust_ += kNewest * ((verdict == Verdict::Undecided ? 0 : 1) - trust_);
  if (verdict == Verdict::Solved) guarded_.check(solution);
  if (verdict != Verdict::Refuted) return verdict;
  std::vector<bool> blamed(guarded_.problem->variable_count());
  for (const Literal literal : core) blamed[variable_of(literal.node)] = true;
  blamed[variable_of(kZero)] = true;
  std::erase_if(parts, [&](std::uint32_t part) { return !blamed[variable_of(guard_of(part).node)]; });
  return verdict;
}

Verdict Oracle::ask(Parts& parts, std::int64_t allowance) {
  constexpr double kLeastTrust = 0.1;
  constexpr double kPatience = 2;
  if (trust_ > kLeastTrust) {
    const auto from_scratch =
        static_cast<double>(std::max(cheapest_, inquiry.options.parameters.first_question));
    const Verdict verdict =
        ask_quickly(parts, std::min(allowance, static_cast<std::int64_t>(kPatience * trust_ * from_scratch)));
    if (verdict != Verdict::Undecided) return verdict;
  }
  if (inquiry.is_interrupted()) return Verdict::Undecided;
  const std::int64_t before = inquiry.spent;
  Posed posed;
  if (!inquiry.attempt([&] { posed = poser_(parts, false); })) return Verdict::Undecided;
  const Verdict verdict = inquiry.decide(posed, allowance);
  cheapest_ = std::min(cheapest_ == 0 ? kUnlimited : cheapest_, inquiry.spent - before);
  return verdict;
}

}  // namespace utvpi::detail::solver
