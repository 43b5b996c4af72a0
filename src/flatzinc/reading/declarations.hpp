// Parses the declarations of parameters and variables.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/reading/expressions.hpp"
#include "flatzinc/reading/lexer.hpp"
#include "flatzinc/reading/number_sets.hpp"

namespace utvpi::detail::flatzinc {

/// A declaration with a right-hand side makes no variable: its name stands for that value, whose domain it
/// narrows.
class DeclarationParser {
 public:
  DeclarationParser(Lexer& lexer, ExpressionParser& expressions, Model& model)
      : lexer_(lexer), expressions_(expressions), model_(model) {}

  /// A constraint for a domain that `Variable` cannot hold: one with a single finite end, or a float's with
  /// gaps.
  struct DomainConstraint {
    std::string_view predicate;
    std::vector<Value> arguments;
  };

  /// Reads one declaration, up to its semicolon.
  std::vector<DomainConstraint> parse();
  /// Skips the parameters of a predicate or the fields of a tuple type, with their parentheses.
  void skip_fields();

 private:
  struct Declaration {
    Variable prototype;  // the type, domain and flags of each element
    bool is_variable = false;
    bool for_annotations = false;  // of a type that no constraint takes
    NumberSet irregular_domain;    // empty unless it needs a `DomainConstraint`
    std::optional<int> length;
    std::string_view name;
    std::uint32_t line = 0;
    std::vector<Range> index_sets;  // of an array that is printed
  };

  int parse_length();
  void parse_type(Declaration& declaration);
  NumberSet parse_listed_type(Declaration& declaration);
  void parse_set_type(Declaration& declaration);
  void parse_domain(Declaration& declaration);
  void restrict_to(const NumberSet& domain, Value element, std::vector<DomainConstraint>& constraints);
  void parse_annotations(Declaration& declaration);
  Value create(Declaration& declaration);
  Value parse_assignment(const Declaration& declaration);
  bool narrow(Value value, const Variable& prototype);
  void add_output(Declaration& declaration, Value value);
  [[nodiscard]] std::vector<Range> index_sets(const Declaration& declaration, const Call& annotation) const;
  void note_empty(std::string_view name);

  Lexer& lexer_;
  ExpressionParser& expressions_;
  Model& model_;
  std::vector<Value> annotations_;
};

}  // namespace utvpi::detail::flatzinc
