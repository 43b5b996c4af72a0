#include "flatzinc/output/explanation_text.hpp"

#include <algorithm>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::size_t kMostListed = 10;

std::string list_of(const std::vector<std::string>& names) {
  const std::size_t shown = names.size() > kMostListed ? kMostListed - 2 : names.size();
  std::string text;
  for (std::size_t i = 0; i < shown; ++i)
    text += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + names[i];
  return shown == names.size() ? text : text + " and " + std::to_string(names.size() - shown) + " more";
}

std::string sentence_of(const Load& load) {
  const std::string tasks = list_of(load.tasks);
  const std::string need = (load.tasks.size() == 1 ? " needs " : " need ") + format_wide(load.need);
  const std::string capacity = std::to_string(load.capacity.value_or(1));
  if (load.measure == Load::Measure::None) return "among " + tasks;
  if (load.measure == Load::Measure::Demand)
    return tasks + need + " at once, and the capacity is " + capacity;
  if (!load.capacity) return tasks + need + ", and the window has " + format_wide(load.window);
  return tasks + need + " of duration times demand, and the window has " + format_wide(load.window) +
         " times " + capacity + " = " + format_wide(load.window * *load.capacity);
}

std::string formula_of(const Citation& citation) {
  return citation.load ? sentence_of(*citation.load) : citation.formula;
}

std::string source_of(const Citation& citation) {
  std::string text;
  for (const std::string& name : citation.names)
    text.append(text.empty() ? "\"" : ", \"").append(name).append("\"");
  const auto add = [&](const std::string& part) { text.append(text.empty() ? "" : " ").append(part); };
  if (!citation.origin.empty()) add(citation.origin);
  if (const std::string location = citation.location.text(); !location.empty()) add('(' + location + ')');
  if (!citation.given.empty()) add("given " + citation.given);
  return text;
}

std::string phrase_of(const Citation& citation) {
  const std::string formula = formula_of(citation);
  const std::string source = source_of(citation);
  return formula.empty() || source.empty() ? formula + source : formula + "  " + source;
}

class Comments {
 public:
  using Row = std::pair<std::string, std::string>;

  /// Each line has to stay one line, whatever is in the user's names.
  void line(std::size_t indent, std::string line) {
    std::replace_if(
        line.begin(), line.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
    text.append("% ").append(indent, ' ').append(line).append("\n");
  }

  void columns(std::size_t indent, const std::vector<Row>& rows) {
    constexpr std::size_t kWidestColumn = 48;
    std::size_t width = 0;
    for (const Row& row : rows) width = std::max(width, std::min(row.first.size(), kWidestColumn));
    for (const auto& [left, right] : rows) {
      const std::size_t gap = width == 0 || right.empty() ? 0 : 2 + width - std::min(width, left.size());
      line(indent, std::string(left).append(gap, ' ').append(right));
    }
  }

  void citations(std::size_t indent, std::span<const Citation> citations) {
    std::vector<Row> rows;
    for (const Citation& each : citations) rows.emplace_back(formula_of(each), source_of(each));
    columns(indent, rows);
  }

  std::string text;
};

void add_culprits(const Explanation& explanation, Comments& comments) {
  if (explanation.kind == Explanation::Kind::Cycle) {
    std::vector<Citation> cycle;
    for (const Explanation::Culprit& culprit : explanation.culprits) cycle.push_back(culprit.constraint);
    return comments.citations(2, cycle);
  }
  for (const auto& [constraint, parts] : explanation.culprits) {
    comments.line(2, phrase_of(constraint));
    const std::size_t shown = parts.size() > kMostListed ? kMostListed - 2 : parts.size();
    comments.citations(4, std::span(parts).first(shown));
    if (shown < parts.size()) comments.line(4, "and " + std::to_string(parts.size() - shown) + " more");
  }
  if (!explanation.bounds.empty()) comments.line(0, "It rests on these bounds:");
  comments.citations(2, explanation.bounds);
}

void add_chain(const Explanation& explanation, Comments& comments) {
  std::vector<Comments::Row> steps;
  for (const auto& [variable, value, link] : explanation.chain)
    steps.emplace_back(variable + " = " + std::to_string(value), link ? "then " + source_of(*link) : "");
  if (!steps.empty()) comments.line(0, "The critical chain:");
  comments.columns(2, steps);
  if (!explanation.bottleneck) return;
  comments.line(0, "The bottleneck is " + source_of(*explanation.bottleneck) + '.');
  if (explanation.bottleneck->load) comments.line(2, formula_of(*explanation.bottleneck));
}

void add_advice(const std::string& heading, const Explanation::Advice& advice, Comments& comments) {
  if (!advice.empty()) comments.line(0, heading);
  for (const auto& [constraint, amount, least] : advice.relaxations)
    comments.line(2, "relax by " + std::to_string(amount) + (least ? ": " : ", or perhaps less: ") +
                         phrase_of(constraint));
  for (const Citation& each : advice.repair)
    comments.line(2, (&each == &advice.repair.front() ? "drop " : " and ") + phrase_of(each));
}

void add_help(const Explanation& explanation, Comments& comments) {
  const std::string gives =
      explanation.kind == Explanation::Kind::Optimum ? "gives a better solution" : "gives a solution";
  add_advice("Any one of these changes " + gives + ':', explanation.advice, comments);
  add_advice("Any one of these " + gives + ", unless the wider domain brings other constraints into play:",
             explanation.tentative, comments);
}

}  // namespace

std::string format_as_comments(const Explanation& explanation) {
  Comments comments;
  comments.line(0, explanation.summary);
  add_culprits(explanation, comments);
  add_chain(explanation, comments);
  add_help(explanation, comments);
  for (const std::string& remark : explanation.remarks) comments.line(0, remark);
  return comments.text;
}

}  // namespace utvpi::detail::flatzinc
