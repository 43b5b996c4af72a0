// Decides which variables are decisions, and how each of the others follows from them. The fewer decisions
// there are, the fewer constraints a move can break. A definition that restricts the search is a loss but no
// fault, since only solutions are passed on.
#pragma once

#include "solver/local_search/lowering/lowering.hpp"

namespace utvpi::detail::solver::local {

inline Weight coefficient_in(const kinds::Linear& linear, std::uint32_t variable) {
  Wide sum = 0;
  for (const auto [coefficient, node] : linear.sum) {
    if (variable_of(node) == variable) sum += is_minus(node) ? -coefficient : coefficient;
  }
  return saturated(sum);
}

template <class Kind>
std::optional<Kind> copy_of(const Model& model, std::uint32_t constraint) {
  interruption_point(4);
  std::optional<Kind> copy;
  model.visit_if<Kind>(constraint, [&](const Kind& kind) { copy = kind; });
  return copy;
}

class Definitions {
 public:
  explicit Definitions(Lowering& lowering);

  /// Gives each variable its expression, and requires each constraint that no definition has used up.
  void lower_model();

 private:
  using Numbers = std::vector<std::uint32_t>;
  /// The directions in which a variable can break a constraint, or worsen the objective.
  enum Lock : std::uint8_t { kUp = 1, kDown = 2, kBoth = 3 };
  struct Use {
    std::uint32_t constraint;
    std::uint8_t locks;
  };
  /// How a variable gets its value.
  struct Source {
    enum class Kind : std::uint8_t { None, Given, Constraint, Element, Rule };
    Kind kind = Kind::None;
    std::uint32_t number = 0;  // of the constraint, the element or the rule

    bool operator==(const Source&) const = default;
  };
  struct Rule {
    Numbers outputs;
    Numbers constraints;          // those that it uses up
    std::function<void()> build;  // binds the outputs
    Numbers inputs = {};
    bool reads_constraints = true;  // their variables are inputs too
  };
  /// By node of a circuit, the constraint that reads an array at its successor, and the result.
  using Readings = std::map<std::size_t, std::pair<std::uint32_t, View>>;
  struct ElementRule {
    kinds::Element element;
    std::uint32_t constraint;  // or Model::kNoConstraint
  };

  void index_uses();
  [[nodiscard]] bool is_free(Node node) const {
    return sources_[variable_of(node)].kind == Source::Kind::None;
  }
  [[nodiscard]] bool is_boolean(Node node) const { return model_.width(node) == 1; }
  /// Whether the views are of different free variables, which the model does not say are defined.
  [[nodiscard]] bool are_unclaimed(const Views& views) const;
  /// Calls `visit` with the number and a copy of each constraint of that kind that always holds and is not
  /// used up.
  template <class Kind, class Visit>
  void for_each(Visit visit) {
    for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
      const std::optional<Kind> copy =
          is_used_[constraint] ? std::nullopt : copy_of<Kind>(model_, constraint);
      if (copy && model_.control_of(constraint) == kAlways) visit(constraint, *copy);
    }
  }
  void give(View view, Affine expression);
  View add_variable(Affine expression);
  void define_by(std::uint32_t constraint, std::uint32_t variable);
  void define_by(const kinds::Element& element, std::uint32_t constraint);
  void add_rule(Rule rule);
  /// Binds the view, and requires its domain.
  void bind(View view, Affine expression) { lowering_.restrict_to_domain(lowering_.bind(view, expression)); }

  // In structures.cpp: decisions that stand for several variables.
  void find_circuits();
  void follow_circuit(const kinds::Circuit& circuit, CircuitForm& form);
  void pass_back(const kinds::Circuit& circuit, const Views& items, const Readings& readings);
  void find_representatives();
  void find_table_rows();
  void define_column(std::uint32_t constraint, const kinds::Table& table, std::uint32_t variable);
  void find_one_hots();
  /// Returns false unless the literals are of different free Booleans.
  bool make_one_hot(const Literals& literals);

  // In optional_tasks.cpp.
  void find_optional_starts();
  void find_alternatives();
  void find_spans();
  void find_pauses();

  // In functions.cpp.
  void find_functions(bool only_claimed);
  void find_counts();
  void find_equations(bool only_claimed);
  [[nodiscard]] std::uint32_t choose_unknown(std::uint32_t constraint, const kinds::Linear& linear) const;
  void define_by_truth(Literal literal, const Numbers& constraints);
  void build_truth(Literal literal, const Numbers& constraints);
  void build(std::uint32_t constraint, std::uint32_t variable);
  void build(const kinds::Element& element);

  // In cases.cpp and envelopes.cpp.
  void find_cases();
  void find_pressures();
  void find_envelopes();
  void make_envelope(std::uint32_t variable, Lock lock, const Numbers& rows);

  // In definitions.cpp: their order. A vertex is a variable or, after those, an array.
  void build_in_order();
  Numbers inputs_of(std::uint32_t vertex);
  void drop(std::uint32_t variable);

  Lowering& lowering_;
  const Model& model_;
  Graph& graph_;
  Numbers claims_;  // by variable, the constraint that the model says defines it
  Grouped<Use> uses_;
  std::vector<bool> is_start_;
  std::vector<bool> is_duration_;
  std::vector<bool> is_entry_;  // of an element's array
  std::vector<bool> is_in_full_circuit_;
  std::vector<std::uint8_t> pressures_;  // the objective's locks
  std::vector<Source> sources_;
  std::vector<bool> is_used_;  // by constraint
  std::vector<Rule> rules_;
  std::vector<ElementRule> elements_;
  std::vector<kinds::Element> required_elements_;
  std::vector<SharedArray<View>> arrays_;
  std::map<const void*, std::uint32_t> array_numbers_;
  std::map<std::uint32_t, Literal>
      zero_coded_;  // the optional starts that are 0 for absent, with their presence
  std::vector<std::pair<Views, bool>> inverse_circuits_;  // predecessors, and whether they visit every node
};

}  // namespace utvpi::detail::solver::local
