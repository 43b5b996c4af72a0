#include "flatzinc/options.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <sstream>
#include <vector>

#include "flatzinc/cores.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::int64_t kLargestFlagValue = std::int64_t{1} << 62;
constexpr int kMostThreads = 1024;
constexpr int kMostProcesses = 1'000'000;

/// The value given to a flag. Each reading throws UsageError if it does not fit.
struct FlagValue {
  std::string_view flag;
  std::string_view text;

  [[noreturn]] void refuse(const std::string& wanted) const {
    throw UsageError(std::string(flag) + " takes " + wanted + ", not '" + std::string(text) + "'");
  }

  template <class Number>
  [[nodiscard]] std::optional<Number> parsed() const {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
  }

  template <class Number>
  [[nodiscard]] Number within(Number least, Number most) const {
    const std::optional<Number> value = parsed<Number>();
    if (value && *value >= least && *value <= most) return *value;
    std::ostringstream wanted;
    wanted << (std::is_integral_v<Number> ? "an integer" : "a number") << " from " << least << " to " << most;
    refuse(wanted.str());
  }

  [[nodiscard]] std::int64_t count(std::int64_t least = 0) const { return within(least, kLargestFlagValue); }
  [[nodiscard]] unsigned distance() const { return within(0, std::numeric_limits<int>::max()); }

  /// Empty for "auto", which leaves the choice to the solver.
  template <class Read>
  [[nodiscard]] auto unless_auto(Read read) const -> std::optional<decltype(read())> {
    if (text == "auto") return std::nullopt;
    return read();
  }

  [[nodiscard]] std::uint64_t seed() const {
    if (const auto value = parsed<std::uint64_t>()) return *value;
    if (const auto value = parsed<std::int64_t>()) return *value;
    refuse("a 64-bit integer");
  }

  [[nodiscard]] bool is_truth() const {
    return text == "true" || text == "false" || text == "1" || text == "0";
  }
  [[nodiscard]] bool truth() const {
    if (!is_truth()) refuse("true or false");
    return text == "true" || text == "1";
  }

  /// The place of the value among `names`.
  template <class Result>
  [[nodiscard]] Result one_of(std::initializer_list<std::string_view> names) const {
    const auto* found = std::find(names.begin(), names.end(), text);
    if (found != names.end()) return static_cast<Result>(found - names.begin());
    std::string wanted;
    for (const std::string_view name : names) wanted.append(wanted.empty() ? "one of " : ", ").append(name);
    refuse(wanted);
  }
};

struct Flag {
  std::string_view name;
  std::string_view value;  // empty for a switch, which true, false, 1 or 0 may follow
  std::string_view help;
  void (*apply)(Options&, FlagValue);
};

template <auto kMember>
void set_switch(Options& options, FlagValue value) {
  options.*kMember = value.truth();
}

template <auto kMember>
void set_text(Options& options, FlagValue value) {
  options.*kMember = value.text;
}

template <auto kMember>
void set_count(Options& options, FlagValue value) {
  options.*kMember = value.count();
}

template <auto kMember>
void set_distance(Options& options, FlagValue value) {
  options.*kMember = value.distance();
}

void set_solution_limit(Options& options, FlagValue value) {
  const std::int64_t limit = value.count(-1);
  options.all_solutions |= limit == 0;
  options.solution_limit = std::max<std::int64_t>(limit, 0);
}

// A front end may send the default of --time beside a limit in -t.
void set_time_limit(Options& options, FlagValue value) {
  if (const std::int64_t limit = value.count(); limit != 0) options.time_limit_ms = limit;
}

void set_threads(Options& options, FlagValue value) {
  options.threads = value.within(0, kMostThreads);
  if (options.threads == 0) options.threads = std::min(cores_within_quota(bound_cores()), kMostThreads);
}

void set_parameters(Options& options, FlagValue value) try {
  options.learning.set(value.text);
} catch (const std::invalid_argument& error) {
  throw UsageError(std::string(value.flag) + ": " + error.what());
}

const std::vector<Flag>& flags() {
  static const std::vector<Flag> table = {
      {"a", "", "print all solutions, or all improving ones", set_switch<&Options::all_solutions>},
      {"n", "N", "stop after N solutions (0: all)", set_solution_limit},
      {"i", "", "print improving solutions along the way", set_switch<&Options::intermediate>},
      {"f", "", "free search: the search annotation need not be followed", set_switch<&Options::free_search>},
      {"p", "N", "use N threads (0: one per usable core)", set_threads},
      {"r", "N", "random seed", [](Options& o, FlagValue v) { o.seed = v.seed(); }},
      {"s", "", "print statistics", set_switch<&Options::statistics>},
      {"t", "MS", "wall time limit, counted from the start (0: none)", set_count<&Options::time_limit_ms>},
      {"v", "", "show progress on standard error", set_switch<&Options::verbose>},
      {"o", "FILE", "write to FILE instead of standard output", set_text<&Options::output>},
      {"processes", "N", "search in N processes, over MPI",
       [](Options& o, FlagValue v) { o.processes = v.within(0, kMostProcesses); }},
      {"launcher", "COMMAND", "what starts them (default mpirun, on this machine)",
       set_text<&Options::launcher>},
      {"checkpoint", "FILE", "keep the best solution and bound in FILE", set_text<&Options::checkpoint>},
      {"resume", "FILE", "start from that checkpoint", set_text<&Options::resume>},
      {"search", "KIND", "auto (default), gecode or learning",
       [](Options& o, FlagValue v) {
         o.search = v.one_of<SearchKind>({"auto", "gecode", "learning"});
       }},
      {"no-routing", "", "leave UTVPI constraints to Gecode's own propagators",
       set_switch<&Options::no_routing>},
      {"explain", "", "say why there is no solution", set_switch<&Options::explain>},
      {"explain-objective", "", "say why the optimum cannot improve",
       set_switch<&Options::explain_objective>},
      {"explain-format", "KIND", "text (default), or json",
       [](Options& o, FlagValue v) {
         o.explanation_format = v.one_of<ExplanationFormat>({"text", "json"});
       }},
      {"explain-names", "FILE", "take the names of arrays from MiniZinc's .ozn file",
       set_text<&Options::explanation_names>},
      {"audit", "", "check each step of the learning search (slow)", set_switch<&Options::audit>},
      {"parameters", "LIST", "set parameters of the learning search: NAME=VALUE,...", set_parameters},
      {"c-d", "N", "recomputation commit distance (auto: 8, more on very large models)",
       [](Options& o, FlagValue v) { o.commit_distance = v.unless_auto([v] { return v.distance(); }); }},
      {"a-d", "N", "recomputation adaptive distance (default 2)", set_distance<&Options::adaptive_distance>},
      {"decay", "X", "decay of failure counts and actions (default 0.99)",
       [](Options& o, FlagValue v) { o.decay = v.within(0.001, 1.0); }},
      {"node", "N", "stop after N nodes (0: no limit)", set_count<&Options::node_limit>},
      {"fail", "N", "stop after N failures (0: no limit)", set_count<&Options::failure_limit>},
      {"time", "MS", "the same as -t, but 0 changes nothing", set_time_limit},
      {"interrupt", "", "print the best solution on SIGINT (default true)",
       set_switch<&Options::catch_interrupt>},
      {"step", "X", "least improvement of a float objective (default 0)",
       [](Options& o, FlagValue v) { o.float_step = v.within(0.0, 1e300); }},
      {"restart", "KIND", "auto (default), none, constant, linear, luby or geometric",
       [](Options& o, FlagValue v) {
         o.restart = v.unless_auto([v] {
           return v.one_of<RestartKind>({"none", "constant", "linear", "luby", "geometric"});
         });
       }},
      {"restart-base", "X", "growth of geometric restarts (default auto)",
       [](Options& o, FlagValue v) { o.restart_base = v.unless_auto([v] { return v.within(1.0, 1e9); }); }},
      {"restart-scale", "N", "failures before the first restart (default auto)",
       [](Options& o, FlagValue v) { o.restart_scale = v.unless_auto([v] { return v.count(1); }); }},
      {"use-nogoods", "WHEN", "record no-goods at restarts: true, false or auto (in a free search)",
       [](Options& o, FlagValue v) {
         if (v.text != "auto") o.nogoods = v.truth();
       }},
      {"nogoods", "", "short for --use-nogoods true", set_switch<&Options::nogoods>},
      {"nogoods-limit", "N", "greatest depth of a no-good (default 128)",
       set_distance<&Options::nogoods_limit>},
      {"mode", "KIND", "solution (default), or stat, which is -s",
       [](Options& o, FlagValue v) {
         o.statistics |= v.one_of<bool>({"solution", "stat"});
       }},
      {"help", "", "print this text", set_switch<&Options::help>},
      {"version", "", "print the version", set_switch<&Options::version>},
  };
  return table;
}

/// As in fzn-gecode, one dash and two mean the same.
const Flag& find_flag(std::string_view spelling) {
  std::string_view name = spelling.substr(spelling.starts_with("--") ? 2 : 1);
  if (name == "h" || name == "?") name = "help";
  for (const Flag& flag : flags()) {
    if (flag.name == name) return flag;
  }
  throw UsageError("unknown option " + std::string(spelling));
}

}  // namespace

Options parse_options(std::span<const std::string_view> words) {
  Options options;
  bool flags_ended = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i];
    if (word == "--" && !flags_ended) {
      flags_ended = true;
    } else if (flags_ended || word.size() < 2 || word[0] != '-') {
      if (!options.input.empty()) {
        throw UsageError("more than one input file: '" + options.input + "' and '" + std::string(word) + "'");
      }
      options.input = word;
    } else {
      const std::size_t equals = word.find('=');
      FlagValue value{word.substr(0, equals), "true"};
      const Flag& flag = find_flag(value.flag);
      const bool has_next = i + 1 < words.size();
      if (equals != std::string_view::npos) {
        value.text = word.substr(equals + 1);
      } else if (has_next && (!flag.value.empty() || FlagValue{word, words[i + 1]}.is_truth())) {
        value.text = words[++i];
      } else if (!flag.value.empty()) {
        throw UsageError(std::string(word) + " needs a value");
      }
      flag.apply(options, value);
    }
  }
  if (options.input.empty() && !options.help && !options.version) throw UsageError("no input file");
  if (options.explanation_format == ExplanationFormat::Json && !options.explain_objective)
    options.explain = true;
  return options;
}

std::string usage() {
  constexpr std::size_t kHelpColumn = 25;
  std::string text =
      "Usage: fzn-utvpi [options] MODEL.fzn\n"
      "Solves a FlatZinc model. The name - stands for standard input.\n\n";
  for (const Flag& flag : flags()) {
    std::string line = flag.name.size() == 1 ? "  -" : "  --";
    line.append(flag.name).append(" ").append(flag.value).resize(kHelpColumn, ' ');
    text.append(line).append(flag.help).append("\n");
  }
  return text + "\nParameters, with their defaults:\n" + solver::Parameters().describe();
}

}  // namespace utvpi::detail::flatzinc
