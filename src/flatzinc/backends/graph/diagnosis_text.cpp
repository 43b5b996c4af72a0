#include "flatzinc/backends/graph/diagnosis_text.hpp"

#include <algorithm>
#include <unordered_map>

#include "flatzinc/backends/source_names.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

std::string digits_of(Wide positive) {
  return (positive < 10 ? "" : digits_of(positive / 10)) + static_cast<char>('0' + positive % 10);
}

class Describer {
 public:
  Describer(const Model& model, const Diagnosis& diagnosis)
      : model_(model), names_(model), diagnosis_(diagnosis) {}

  std::string run() {
    const std::vector<Line> lines = collect_lines();
    if (diagnosis_.cycle.front().inequality.p == kNoNode) {
      return "No solution: this constraint cannot hold, whatever the others say.\n  " + lines.front().note +
             '\n';
    }
    constexpr std::size_t kWidestColumn = 48;
    std::size_t width = 0;
    for (const Line& line : lines) width = std::max(width, std::min(line.formula.size(), kWidestColumn));
    std::string text = "No solution: these constraints conflict, and none of them can be left out.\n";
    for (const Line& line : lines) {
      text.append("  ").append(line.formula).append(2 + width - std::min(width, line.formula.size()), ' ');
      text.append(line.note).append("\n");
    }
    if (diagnosis_.shortfall == 0)
      return text + "Only integrality fails: they can hold with fractions, but not with integers.\n";
    return text + "The cycle is too tight by " + digits_of(diagnosis_.shortfall) + ".\n";
  }

 private:
  using Origin = Fact::Origin;

  struct Line {
    std::string formula;
    std::string note;
  };

  /// An equality whose two halves both take part gets one line.
  [[nodiscard]] std::vector<Line> collect_lines() const {
    std::vector<Line> lines;
    std::unordered_map<std::uint32_t, std::size_t> line_of_equality;
    for (const Fact& fact : diagnosis_.cycle) {
      if (fact.origin == Origin::Equality) {
        const auto [entry, is_new] = line_of_equality.try_emplace(fact.constraint, lines.size());
        if (!is_new) {
          // The half with the positive constant reads as b = a + 2.
          const auto [p, q, d] = fact.inequality;
          const bool flips = d < 0 && q != kNoNode;
          lines[entry->second].formula =
              formula(flips ? Inequality{opposite(p), opposite(q), -d} : fact.inequality, " = ", " = ");
          continue;
        }
      }
      lines.push_back({formula(fact.inequality, " <= ", " >= "), note(fact)});
    }
    // Each line has to stay one line, whatever is in the user's names.
    const auto is_control = [](unsigned char letter) { return letter < ' '; };
    for (Line& line : lines) {
      std::replace_if(line.formula.begin(), line.formula.end(), is_control, ' ');
      std::replace_if(line.note.begin(), line.note.end(), is_control, ' ');
    }
    return lines;
  }

  [[nodiscard]] std::string formula(const Inequality& inequality, const char* at_most,
                                    const char* at_least) const {
    const auto [p, q, d] = inequality;
    if (p == kNoNode) return {};
    const auto name = [&](Node node) { return names_.variable(variable_of(node)); };
    if (q == kNoNode || is_minus(p) == is_minus(q)) {
      const std::string sum = q == kNoNode ? name(p) : name(p) + " + " + name(q);
      return is_minus(p) ? sum + at_least + std::to_string(-d) : sum + at_most + std::to_string(d);
    }
    const auto side = [&](Node node, Weight lag) {
      return lag > 0 ? name(node) + " + " + std::to_string(lag) : name(node);
    };
    return side(is_minus(p) ? q : p, -d) + at_most + side(is_minus(p) ? p : q, d);
  }

  [[nodiscard]] std::string note(const Fact& fact) const {
    if (fact.origin == Origin::Limit) return "the solver's limit on integers";
    if (fact.origin == Origin::Domain) {
      const std::string place = names_.place(model_.variables[variable_of(fact.inequality.p)].annotations);
      return place.empty() ? "its domain" : "its domain (" + place + ')';
    }
    const Constraint& constraint = model_.constraints[fact.constraint];
    const std::string label = names_.label(constraint);
    std::string place = names_.place(constraint.annotations);
    if (place.empty() && label.empty()) place = "FlatZinc line " + std::to_string(constraint.line);
    std::string note = label;
    const auto add = [&](const std::string& part) { note.append(note.empty() ? "" : " ").append(part); };
    if (fact.origin == Origin::Row) add("row " + std::to_string(fact.row + 1));
    if (fact.origin == Origin::Implied) add("from " + std::string(model_.predicate(constraint).called));
    if (!place.empty()) add('(' + place + ')');
    const std::string given = fixed_variables(fact, constraint);
    if (!given.empty()) add(given);
    return note;
  }

  /// Fixed variables have been folded into the constant, so the formula does not show them.
  [[nodiscard]] std::string fixed_variables(const Fact& fact, const Constraint& constraint) const {
    std::string text;
    const auto mention = [&](Value value) {
      if (!value.is_variable() || model_.bounds(value).min != model_.bounds(value).max) return;
      text.append(text.empty() ? "given " : ", ").append(names_.variable(value.number));
      text.append(" = ").append(std::to_string(model_.bounds(value).min));
    };
    if (fact.origin == Origin::Implied && fact.inequality.q != kNoNode) return text;
    for (const Value argument : model_.items(constraint.arguments)) {
      if (argument.kind != Value::Kind::Array) {
        mention(argument);
      } else if (fact.origin == Origin::Row) {
        mention(model_.items(argument)[fact.row]);
      } else {
        for (const Value item : model_.items(argument)) mention(item);
      }
    }
    return text;
  }

  const Model& model_;
  SourceNames names_;
  const Diagnosis& diagnosis_;
};

}  // namespace

std::string describe(const Model& model, const Diagnosis& diagnosis) {
  return Describer(model, diagnosis).run();
}

}  // namespace utvpi::detail::flatzinc::graph_only
