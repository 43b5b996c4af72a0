// A random model for the C++ library. Its rules can be posted on any solver, and judge values by themselves.
#pragma once

#include <random>
#include <utvpi/solver.hpp>

namespace utvpi::testing {

namespace api = utvpi::solver;

using Point = std::vector<std::int64_t>;  // by variable

/// One solver's handles, by variable.
struct Posted {
  api::Solver solver;
  std::vector<api::Int> integers = {};
  std::vector<api::Bool> booleans = {};

  [[nodiscard]] Point point(const api::Solution& solution) const;
  [[nodiscard]] api::Expression variable(std::size_t index) const;
};

/// True, or a Boolean variable with a value.
struct Flag {
  std::optional<std::size_t> variable = {};
  bool value = true;

  [[nodiscard]] bool holds(const Point& point) const { return !variable || (point[*variable] == 1) == value; }
  [[nodiscard]] api::Bool on(const Posted& posted) const;
};

struct Sum {
  std::vector<std::pair<std::int64_t, std::size_t>> terms = {};
  std::int64_t constant = 0;

  [[nodiscard]] std::int64_t at(const Point& point) const;
  [[nodiscard]] api::Expression on(const Posted& posted) const;
};

struct Rule {
  std::function<void(Posted&, const api::Terms&)> post;
  std::function<bool(const Point&)> holds;
  Flag when = {};
  std::optional<api::Id> id = {};

  void post_on(Posted& posted) const { post(posted, {when.on(posted), id}); }
};

struct Domain {
  std::int64_t least;
  std::int64_t most;
  bool is_boolean = false;
};

class LibraryModel {
 public:
  /// A `small` one has a few thousand points.
  LibraryModel(unsigned seed, bool small);

  int between(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }
  Flag flag();
  Rule rule();
  Sum objective();
  /// With the variables alone.
  [[nodiscard]] Posted post() const;

  std::vector<Domain> domains;

  /// A constant, or a variable.
  struct Number {
    std::optional<std::size_t> variable;
    std::int64_t constant;
  };
  struct Job {
    std::size_t start;
    Number duration;
    Flag present;
  };

 private:
  std::size_t add_variable(Domain domain);
  Number amount(int least, int most);
  std::vector<Job> some_jobs();
  const Job& job() { return jobs_[random_() % jobs_.size()]; }

  Rule relation();
  Rule clause();
  Rule alternative();
  Rule resource();
  Rule machine_with_setups();
  Rule calendar();

  std::mt19937 random_;
  bool small_;
  int horizon_;
  std::vector<std::size_t> booleans_;
  std::size_t extent_ = 0;  // a variable for durations, demands and capacities
  std::size_t finish_ = 0;
  std::vector<Job> jobs_;
};

}  // namespace utvpi::testing
