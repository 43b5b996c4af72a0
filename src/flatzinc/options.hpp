// The command line of fzn-utvpi.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "flatzinc/gecode_thresholds.hpp"
#include "flatzinc/model.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {
class Peers;
}

namespace utvpi::detail::flatzinc {

enum class SearchKind : std::uint8_t { Auto, Gecode, Learning };
enum class ExplanationFormat : std::uint8_t { Text, Json };
enum class RestartKind : std::uint8_t { None, Constant, Linear, Luby, Geometric };

struct Restarts {
  RestartKind kind = RestartKind::None;
  double base = 1.5;
  std::int64_t scale = 250;
};

/// A limit of 0 is no limit.
struct Options {
  std::string input;
  std::string output;  // empty for standard output
  bool help = false;
  bool version = false;

  bool all_solutions = false;
  std::int64_t solution_limit = 0;
  bool intermediate = false;
  bool free_search = false;
  int threads = 1;
  std::uint64_t seed = 0;
  bool statistics = false;
  bool verbose = false;
  std::int64_t time_limit_ms = 0;

  int processes = 0;
  std::string launcher;
  std::string checkpoint;
  std::string resume;
  solver::Peers* peers = nullptr;  // in a run of several processes

  bool no_routing = false;
  SearchKind search = SearchKind::Auto;
  bool explain = false;
  bool explain_objective = false;
  ExplanationFormat explanation_format = ExplanationFormat::Text;
  std::string explanation_names;  // the path of an .ozn file
  bool audit = false;

  std::optional<unsigned> commit_distance;
  unsigned adaptive_distance = 2;
  double decay = 0.99;
  std::int64_t node_limit = 0;
  std::int64_t failure_limit = 0;
  bool catch_interrupt = true;
  double float_step = 0;
  std::optional<RestartKind> restart;
  std::optional<double> restart_base;
  std::optional<std::int64_t> restart_scale;
  std::optional<bool> nogoods;
  unsigned nogoods_limit = 128;

  // While two searches enumerate, each printed solution must be stored to filter duplicates. To bound that
  // memory, the first search to find this many goes on alone.
  std::int64_t most_shared_solutions = 5000;
  solver::Parameters learning;
  GecodeThresholds gecode;

  [[nodiscard]] bool wants_processes() const {
    return processes > 1 || launcher.find_first_not_of(" \t\n\v\f\r") != std::string::npos;
  }
  /// Whether a satisfaction problem is to give more than one solution.
  [[nodiscard]] bool wants_many() const { return solution_limit == 0 ? all_solutions : solution_limit > 1; }
  [[nodiscard]] bool enumerates(Goal goal) const { return goal == Goal::Satisfy && wants_many(); }
  [[nodiscard]] bool prints_each_improvement() const {
    return all_solutions || intermediate || solution_limit != 0;
  }
};

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// `words` follow the program's name. Throws UsageError.
Options parse_options(std::span<const std::string_view> words);

std::string usage();

}  // namespace utvpi::detail::flatzinc
