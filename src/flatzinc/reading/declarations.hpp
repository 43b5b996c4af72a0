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

namespace utvpi::detail::flatzinc {

/// A declaration with a right-hand side makes no variable: its name stands for that value, whose domain it
/// narrows.
class DeclarationParser {
 public:
  DeclarationParser(Lexer& lexer, ExpressionParser& expressions, Model& model)
      : lexer_(lexer), expressions_(expressions), model_(model) {}

  /// Reads one declaration, up to its semicolon.
  void parse();

 private:
  struct Declaration {
    Variable shape;  // the type, domain and flags of each element
    bool is_variable = false;
    std::optional<int> length;
    std::string_view name;
    std::uint32_t line = 0;
    std::vector<Range> index_sets;  // of an array that is printed
  };

  int parse_length();
  void parse_type(Declaration& declaration);
  void parse_domain(Variable& shape);
  void parse_enumerated_domain(Variable& shape);
  void parse_annotations(Declaration& declaration);
  Value create(Declaration& declaration);
  Value parse_assignment(const Declaration& declaration);
  bool narrow(Value value, const Variable& shape);
  void add_output(Declaration& declaration, Value value);
  [[nodiscard]] std::vector<Range> index_sets(const Declaration& declaration, const Call& annotation) const;
  void note_empty(std::string_view name);

  Lexer& lexer_;
  ExpressionParser& expressions_;
  Model& model_;
  std::vector<Value> annotations_;
};

}  // namespace utvpi::detail::flatzinc
