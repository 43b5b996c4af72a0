#include "flatzinc/checkpoint/checkpoint_text.hpp"

#include <charconv>

#include "flatzinc/predicates/evaluation.hpp"
#include "solver/support/digest.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr std::string_view kVersion = "1";

std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  return text.substr(text.starts_with(kMark) ? kMark.size() : 0);
}

void require_intact(bool condition) {
  if (!condition) throw BadCheckpoint("is damaged");
}

/// Splits at any white space, so that a file survives a change of line ends.
class Words {
 public:
  explicit Words(std::string_view text) : rest_(text) {}

  [[nodiscard]] std::string_view peek() const { return Words(rest_).next(); }
  std::string_view next() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(kSpace), rest_.size()));
    const std::string_view word = rest_.substr(0, rest_.find_first_of(kSpace));
    rest_.remove_prefix(word.size());
    return word;
  }
  bool take(std::string_view word) { return peek() == word && !next().empty(); }

  template <class Kind>
  Kind number() {
    const std::string_view word = next();
    Kind value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    require_intact(error == std::errc() && end == word.data() + word.size());
    return value;
  }

 private:
  std::string_view rest_;
};

/// A hash of the words before "check". It consumes those and "check".
std::uint64_t check_sum(Words& words) {
  solver::Digest digest;
  for (std::string_view word; !(word = words.next()).empty() && word != "check";)
    digest.add_text(word).add_text(" ");
  return digest.value();
}

std::string format_value(const Model& model, const Solution& solution, int variable) {
  if (model.variables[variable].is_integral()) return std::to_string(solution.integers[variable]);
  if (model.variables[variable].type == Variable::Type::Float)
    return format_number(solution.floats.at(variable));
  std::string text = "{";
  for (const auto [min, max] : solution.sets.at(variable))
    text += ' ' + std::to_string(min) + ' ' + std::to_string(max);
  return text + " }";
}

Solution parse_values(const Model& model, Words& words) {
  Solution solution{.integers = std::vector<Integer>(model.variables.size()), .finder = "the checkpoint"};
  for (int variable = 0; variable < std::ssize(model.variables); ++variable) {
    if (model.variables[variable].is_integral()) {
      solution.integers[variable] = words.number<Integer>();
    } else if (model.variables[variable].type == Variable::Type::Float) {
      solution.floats[variable] = words.number<double>();
    } else {
      require_intact(words.take("{"));
      for (Ranges& members = solution.sets[variable]; !words.take("}");) {
        const Range range{words.number<Integer>(), words.number<Integer>()};
        require_intact(range.min <= range.max &&
                       (members.empty() || Wide{members.back().max} + 1 < range.min));
        members.push_back(range);
      }
    }
  }
  if (const auto broken = find_violation(model, solution))
    throw BadCheckpoint("holds a solution that breaks " + *broken);
  return solution;
}

}  // namespace

std::uint64_t digest_of_model(std::string_view text) {
  solver::Digest digest;
  for (text = without_byte_order_mark(text); !text.empty();) {
    std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line.remove_prefix(std::min(line.find_first_not_of(kSpace), line.size()));
    if (!line.empty() && !line.starts_with('%'))
      digest.add_text(line.substr(0, line.find_last_not_of(kSpace) + 1)).add_text("\n");
  }
  return digest.value();
}

std::string format_checkpoint(const Model& model, std::uint64_t digest, const Progress& progress) {
  std::string text = "utvpi checkpoint " + std::string(kVersion) + "\nmodel " + std::to_string(digest) + '\n';
  if (progress.least_cost) text += "bound " + format_number(as_cost(model, *progress.least_cost)) + '\n';
  if (progress.solution) text += "solution\n";
  for (int variable = 0; progress.solution && variable < std::ssize(model.variables); ++variable)
    text.append(format_value(model, *progress.solution, variable)).append("\n");
  Words words(text);
  const std::uint64_t sum = check_sum(words);
  return text + "check " + std::to_string(sum) + '\n';
}

Progress parse_checkpoint(const Model& model, std::uint64_t digest, std::string_view text) {
  text = without_byte_order_mark(text);
  Words words(text);
  if (!words.take("utvpi") || !words.take("checkpoint")) throw BadCheckpoint("is not a checkpoint of utvpi");
  if (!words.take(kVersion))
    throw BadCheckpoint("has the format version " + std::to_string(words.number<unsigned>()) +
                        ", and this solver reads version " + std::string(kVersion));
  Words all(text);
  const std::uint64_t sum = check_sum(all);
  require_intact(all.number<std::uint64_t>() == sum && all.next().empty() && words.take("model"));
  if (words.number<std::uint64_t>() != digest)
    throw BadCheckpoint("is from another model, or from other data");
  Progress progress;
  if (words.take("bound")) {
    const auto bound = words.number<Integer>();
    require_intact(model.goal != Goal::Satisfy && !is_float(model, model.objective) && bound != INT64_MIN);
    progress.least_cost = std::get<Integer>(as_cost(model, bound));
  }
  if (words.take("solution")) progress.solution = parse_values(model, words);
  require_intact(words.take("check"));
  return progress;
}

}  // namespace utvpi::detail::flatzinc
