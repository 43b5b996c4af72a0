#include "flatzinc/explanation/wording.hpp"

#include "flatzinc/backends/formula_text.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::size_t kMostSpelled = 5;  // terms
constexpr int kDeepestSpelled = 3;

std::string joined(const std::vector<std::string>& words, const char* separator) {
  std::string text;
  for (const std::string& word : words) text.append(text.empty() ? "" : separator).append(word);
  return text;
}

/// The relation as it is written: fixed variables are not folded into the constant.
Linear written_relation(const Arguments& arguments, int which) {
  WrittenSum sum;
  arguments.predicate().linear.append_sum(arguments, which, sum);
  Linear linear;
  for (const auto& [coefficient, value] : sum)
    linear.add(coefficient, value.number, value.is_variable() ? Range{0, 1} : arguments.model.bounds(value));
  linear.compare_with_zero(arguments.predicate().linear.comparison);
  return linear;
}

}  // namespace

Wording::Wording(const Outline& outline) : outline_(outline), model_(outline.model) {
  for (const Constraint& constraint : model_.constraints) {
    const std::string_view item = outline.names.item(constraint.annotations);
    const std::string_view name = outline.names.item_name(constraint);
    if (!item.empty() && !name.empty()) item_names_.emplace(item, name);
  }
}

std::string Wording::value(Value value, int depth) const {
  if (value.kind == Value::Kind::Bool) return value.number == 0 ? "false" : "true";
  if (!value.is_variable()) return std::to_string(model_.integer(value));
  const std::optional<std::string> spelled =
      depth < kDeepestSpelled ? spell(value.number, depth + 1) : std::nullopt;
  return spelled ? *spelled : outline_.names.variable(value.number);
}

std::string Wording::task(const Task& task) const {
  return (task.start.is_variable() ? "" : "the task at ") + value(task.start);
}

std::optional<std::string> Wording::spell(std::uint32_t variable, int depth) const {
  const std::optional<std::uint32_t> definition = outline_.definitions.of(variable);
  if (!definition) return std::nullopt;
  const Arguments arguments(model_, model_.constraints[*definition]);
  const Predicate& row = arguments.predicate();
  if (row.mode != Mode::Always) {
    const std::optional<std::string> text = relation(arguments, 0, depth);
    return text ? '(' + *text + ')' : text;
  }
  if (row.tie != Tie::None && arguments[1].is_variable() && arguments[1].number == static_cast<int>(variable))
    return (row.tie == Tie::Same ? "" : "not ") + value(arguments[0], depth - 1);
  if (row.is_magnitude || row.extremum != nullptr) {
    const std::span<const Value> operands =
        row.is_magnitude ? arguments.all().first(1) : row.extremum(arguments).operands;
    if (operands.size() > kMostSpelled) return std::nullopt;
    std::vector<std::string> words;
    for (const Value operand : operands) {
      const std::string word = value(operand, depth);
      words.push_back(word.starts_with('(') ? word.substr(1, word.size() - 2) : word);
    }
    return std::string(row.called) + '(' + joined(words, ", ") + ')';
  }
  if (linear_count(arguments) != 1) return std::nullopt;
  const Linear linear = written_relation(arguments, 0);
  const auto own = std::find_if(linear.terms.begin(), linear.terms.end(),
                                [&](auto term) { return term.variable == variable; });
  if (own == linear.terms.end() || linear.terms.size() > kMostSpelled) return std::nullopt;
  std::string sum;
  for (const auto& [coefficient, other] : linear.terms) {
    if (other != variable)
      append_term(sum, -Wide{coefficient} * own->coefficient,
                  value({Value::Kind::Variable, static_cast<int>(other)}, depth));
  }
  append_term(sum, linear.d * own->coefficient);
  return '(' + (sum.empty() ? "0" : sum) + ')';
}

std::optional<std::string> Wording::relation(const Arguments& arguments, int which, int depth) const {
  const Predicate& row = arguments.predicate();
  if (row.clause != nullptr) {
    const auto [positive, negative] = row.clause(arguments);
    if (positive.size() + negative.size() > kMostSpelled) return std::nullopt;
    std::vector<std::string> words;
    for (const Value each : positive) words.push_back(value(each, depth));
    for (const Value each : negative) words.push_back("not " + value(each, depth));
    return words.empty() ? "false" : joined(words, " \\/ ");
  }
  if (which >= linear_count(arguments).value_or(0)) return std::nullopt;
  const Linear linear = written_relation(arguments, which);
  if (linear.terms.size() > kMostSpelled) return std::nullopt;
  NamedTerms terms;
  for (const auto& [coefficient, variable] : linear.terms)
    terms.emplace_back(coefficient, value({Value::Kind::Variable, static_cast<int>(variable)}, depth));
  return format_relation(terms, linear.relation, linear.d);
}

std::string Wording::formula(const Piece& piece) const {
  if (piece.is_on_variable()) {
    const std::string name = value({Value::Kind::Variable, static_cast<int>(piece.index)});
    if (piece.kind == Piece::Kind::Holes) return "the values allowed for " + name;
    return format_relation({{piece.negated ? -1 : 1, name}}, Linear::Relation::AtMost, piece.limit);
  }
  const Arguments arguments(model_, model_.constraints[piece.index]);
  const Predicate& row = arguments.predicate();
  const bool is_row = piece.kind == Piece::Kind::Row;
  if (row.assumes && is_row) return "assume " + value(arguments.items(0)[piece.row]);
  const Value control = arguments.control_boolean();
  if (is_row || linear_count(arguments).value_or(1) == 1) {
    if (const auto text = relation(arguments, static_cast<int>(piece.row), 0)) {
      if (!control.is_variable() && control.number == 1) return *text;
      return value(control) + (row.mode == Mode::Implied ? " -> (" : " <-> (") + *text + ')';
    }
  }
  std::vector<Value> variables;
  arguments.for_each([&](Value each) {
    if (each.is_variable()) variables.push_back(each);
  });
  const std::size_t count = variables.size();
  const auto is_nameless = [&](Value each) {
    return !outline_.definitions.of(each.number) && outline_.names.declaration(each.number).empty();
  };
  if (!std::all_of(variables.begin(), variables.end(), is_nameless)) std::erase_if(variables, is_nameless);
  std::vector<std::string> words;
  for (const Value each : std::span(variables).first(std::min(variables.size(), kMostSpelled)))
    words.push_back(value(each, kDeepestSpelled - 1));
  const std::string rest =
      count > words.size() ? " and " + std::to_string(count - words.size()) + " more" : "";
  return std::string(row.called) + (words.empty() ? "" : " on " + joined(words, ", ") + rest);
}

Citation Wording::owner(std::uint32_t constraint) const {
  const Constraint& owner = model_.constraints[outline_.owners[constraint]];
  Citation citation = outline_.names.cite(owner);
  const auto named = item_names_.find(outline_.names.item(owner.annotations));
  if (outline_.names.item_name(owner).empty() && named != item_names_.end())
    citation.names.emplace(citation.names.begin(), named->second);
  return citation;
}

Citation Wording::source(const Piece& piece) const {
  if (!piece.is_on_variable()) return owner(piece.index);
  Citation citation = outline_.names.cite(outline_.source_of(piece));
  if (citation.names.empty()) citation.origin = "a bound on a value";
  return citation;
}

Citation Wording::user_constraint(const Pieces& user_constraint) const {
  Citation citation = source(user_constraint.front());
  SourceLocation& location = citation.location;
  for (std::size_t next = 1;
       next < user_constraint.size() && (location.line != location.item_line || !location.loops.empty());
       ++next) {
    if (location.file.empty()) break;
    const SourceLocation other = source(user_constraint[next]).location;
    if (other.line != location.line) location.line = location.item_line;
    location.loops.erase(
        std::mismatch(location.loops.begin(), location.loops.end(), other.loops.begin(), other.loops.end())
            .first,
        location.loops.end());
  }
  if (citation.names.empty() && user_constraint.size() == 1)
    citation.formula = formula(user_constraint.front());
  return citation;
}

Explanation::Culprit Wording::culprit(const Pieces& user_constraint, const Pieces& kept,
                                      const std::map<std::uint32_t, Load>& loads) const {
  Explanation::Culprit culprit{this->user_constraint(user_constraint)};
  const SourceLocation& common = culprit.constraint.location;
  std::optional<std::uint32_t> resource_index;
  Resource resource;
  for (const Piece& piece : kept) {
    const bool is_task = piece.kind == Piece::Kind::Row && loads.contains(piece.index);
    if (!is_task || resource_index != piece.index) {
      Citation part{.location = source(piece).location};
      if (part.location.line == common.line) part.location = {.loops = part.location.loops};
      std::erase_if(part.location.loops, [&](const std::string& loop) {
        return std::find(common.loops.begin(), common.loops.end(), loop) != common.loops.end();
      });
      if (is_task) {
        const Arguments arguments(model_, model_.constraints[piece.index]);
        resource_index = piece.index;
        resource = arguments.predicate().resource(arguments);
        part.load = loads.at(piece.index);
      } else {
        part.formula = formula(piece);
      }
      if (is_task || part.formula != culprit.constraint.formula) culprit.parts.push_back(std::move(part));
    }
    if (is_task) culprit.parts.back().load->tasks.push_back(task(resource.tasks[piece.row]));
  }
  return culprit;
}

Citation Wording::declared_bound(const Pieces& group) const {
  const Piece& bound = group.front();
  std::string name = outline_.names.variable(bound.index);
  if (group.size() > 1)
    name += group.size() == 2 ? " and " + outline_.names.variable(group.back().index)
                              : " and " + std::to_string(group.size() - 1) + " more";
  return {.formula = format_relation({{bound.negated ? -1 : 1, name}}, Linear::Relation::AtMost, bound.limit),
          .origin = group.size() == 1 ? "its domain" : "their domain",
          .location = outline_.names.location(model_.variables[bound.index].annotations)};
}

}  // namespace utvpi::detail::flatzinc
