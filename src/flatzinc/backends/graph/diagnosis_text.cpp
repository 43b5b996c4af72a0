#include "flatzinc/backends/graph/diagnosis_text.hpp"

#include <unordered_map>

#include "flatzinc/backends/formula_text.hpp"
#include "flatzinc/backends/source_names.hpp"

namespace utvpi::detail::flatzinc::graph_only {
namespace {

class Describer {
 public:
  Describer(const Model& model, const Diagnosis& diagnosis)
      : model_(model), names_(model), diagnosis_(diagnosis) {}

  Explanation run() {
    Explanation explanation{.kind = Explanation::Kind::Cycle, .minimal = true, .culprits = collect_lines()};
    if (diagnosis_.cycle.front().inequality.p == kNoNode) {
      explanation.summary = "No solution: this constraint cannot hold, whatever the others say.";
      return explanation;
    }
    explanation.summary = "No solution: these constraints conflict, and none of them can be left out.";
    explanation.shortfall = diagnosis_.shortfall;
    explanation.remarks = {
        diagnosis_.shortfall == 0
            ? "Only integrality fails: they can hold with fractions, but not with integers."
            : "The cycle is too tight by " + format_wide(diagnosis_.shortfall) + '.'};
    return explanation;
  }

 private:
  using Origin = Fact::Origin;

  /// An equality whose two halves both take part gets one line.
  [[nodiscard]] std::vector<Explanation::Culprit> collect_lines() const {
    std::vector<Explanation::Culprit> lines;
    std::unordered_map<std::uint32_t, std::size_t> line_of_equality;
    for (const Fact& fact : diagnosis_.cycle) {
      if (fact.origin == Origin::Equality) {
        const auto [entry, is_new] = line_of_equality.try_emplace(fact.constraint, lines.size());
        if (!is_new) {
          // The half with the positive constant reads as b = a + 2.
          const auto [p, q, d] = fact.inequality;
          const bool flips = d < 0 && q != kNoNode;
          lines[entry->second].constraint.formula = formula(
              flips ? Inequality{opposite(p), opposite(q), -d} : fact.inequality, Linear::Relation::Equal);
          continue;
        }
      }
      lines.push_back({source(fact)});
      lines.back().constraint.formula = formula(fact.inequality, Linear::Relation::AtMost);
    }
    return lines;
  }

  [[nodiscard]] std::string formula(const Inequality& inequality, Linear::Relation relation) const {
    NamedTerms terms;
    for (const Node node : {inequality.p, inequality.q}) {
      if (node != kNoNode) terms.emplace_back(is_minus(node) ? -1 : 1, names_.variable(variable_of(node)));
    }
    return terms.empty() ? "" : format_relation(terms, relation, inequality.d);
  }

  [[nodiscard]] Citation source(const Fact& fact) const {
    if (fact.origin == Origin::Domain)
      return {.origin = "its domain",
              .location = names_.location(model_.variables[variable_of(fact.inequality.p)].annotations)};
    const Constraint& constraint = model_.constraints[fact.constraint];
    Citation citation = names_.cite(constraint);
    if (fact.origin == Origin::Row) citation.origin = "row " + std::to_string(fact.row + 1);
    if (fact.origin == Origin::Implied)
      citation.origin = "from " + std::string(model_.predicate(constraint).called);
    citation.given = fixed_variables(fact, constraint);
    return citation;
  }

  /// Fixed variables have been folded into the constant, so the formula does not show them.
  [[nodiscard]] std::string fixed_variables(const Fact& fact, const Constraint& constraint) const {
    std::string text;
    const auto mention = [&](Value value) {
      if (!value.is_variable() || model_.bounds(value).min != model_.bounds(value).max) return;
      text.append(text.empty() ? "" : ", ").append(names_.variable(value.number));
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

Explanation describe(const Model& model, const Diagnosis& diagnosis) {
  return Describer(model, diagnosis).run();
}

}  // namespace utvpi::detail::flatzinc::graph_only
