#include "flatzinc/reading/reader.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "flatzinc/predicates/arguments.hpp"
#include "flatzinc/predicates/signature.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/reading/declarations.hpp"
#include "flatzinc/reading/expressions.hpp"
#include "flatzinc/reading/lexer.hpp"
#include "flatzinc/reading/limits.hpp"
#include "flatzinc/reading/name_table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class ItemParser {
 public:
  explicit ItemParser(std::string_view text) : lexer_(text) {}

  Model parse() && {
    if (lexer_.token() == Token::End) throw InputError("the input is empty: it has no solve item");
    while (!lexer_.accept("solve")) {
      if (lexer_.token() == Token::End) {
        lexer_.fail("unexpected end of file (is it truncated?): the model has no solve item");
      }
      line_ = lexer_.line();
      if (lexer_.accept("constraint")) {
        parse_constraint();
      } else if (lexer_.accept("predicate")) {
        skip_predicate();
      } else {
        for (const auto& [predicate, arguments] : declarations_.parse()) {
          model_.constraints.push_back({index_of(predicate), line_, expressions_.store(arguments), {}});
        }
      }
      lexer_.expect(Token::Semicolon);
      model_.solve_line = lexer_.line();
    }
    parse_solve();
    lexer_.expect(Token::Semicolon);
    if (lexer_.token() != Token::End) lexer_.unexpected("the end of the file after the solve item");
    model_.has_wide_numbers = lexer_.saw_wide_integer();
    return std::move(model_);
  }

 private:
  // A declaration adds nothing: only known predicates can be called.
  void skip_predicate() {
    lexer_.expect_name();
    declarations_.skip_fields();
  }

  static std::string_view without_prefix(std::string_view name) {
    for (const std::string_view prefix : {"gecode_", "fzn_"}) {
      while (name.starts_with(prefix)) name.remove_prefix(prefix.size());
    }
    return name;
  }

  [[noreturn]] void refuse_predicate(std::string_view written) const {
    if (!without_prefix(written).starts_with("blackbox"))
      throw InputError("unknown predicate " + in_quotes(written), line_);
    throw InputError("blackbox propagators (" + in_quotes(written) +
                         ") are not supported, since utvpi runs no code that a model names; state the "
                         "function with constraints or a table",
                     line_);
  }

  /// Gecode gives some names to two predicates. The row of the second is NAME_ARITY.
  [[nodiscard]] std::string_view resolve_overload(std::string_view written, std::size_t arity) const {
    const std::string_view name = without_prefix(written);
    const std::uint32_t* known = predicates_.find(name);
    if (known != nullptr && arity <= signatures_[*known].parameters.size()) return written;
    const Predicate* second = find_predicate(std::string(name) + '_' + std::to_string(arity));
    return second == nullptr ? written : second->name;
  }

  /// The predicate's index in `Model::predicates`, to which it is added if it is new.
  std::uint32_t index_of(std::string_view written) {
    const std::string_view name = without_prefix(written);
    if (const std::uint32_t* known = predicates_.find(name)) return *known;
    const Predicate* predicate = find_predicate(name);
    if (predicate == nullptr) refuse_predicate(written);
    const auto index = static_cast<std::uint32_t>(model_.predicates.size());
    model_.predicates.push_back(predicate);
    signatures_.emplace_back(predicate->signature);
    predicates_.insert(name, index);
    return index;
  }

  // When MiniZinc 2.9 passes on stored FlatZinc, it wraps each call of a deprecated builtin:
  // mzn_deprecate("array_bool_or", "2.7.0", "https://...", array_bool_or(x, r)).
  bool skip_deprecation() {
    if (!lexer_.accept("mzn_deprecate")) return false;
    lexer_.expect(Token::OpenParen);
    for (int i = 0; i < 3; ++i) {
      lexer_.expect(Token::String);
      lexer_.expect(Token::Comma);
    }
    return true;
  }

  void parse_constraint() {
    const bool is_wrapped = skip_deprecation();
    const std::string_view name = lexer_.expect_name();
    lexer_.expect(Token::OpenParen);
    items_.clear();
    expressions_.list(Token::CloseParen, items_);
    if (is_wrapped) lexer_.expect(Token::CloseParen);
    const std::uint32_t index = index_of(resolve_overload(name, items_.size()));
    check_arguments(name, signatures_[index]);
    const Slice arguments = expressions_.store(items_);
    const Constraint constraint{index, line_, arguments, parse_annotations()};
    const Predicate& predicate = model_.predicate(constraint);
    if (predicate.check != nullptr) {
      const Arguments checked(model_, constraint);
      if (const char* fault = predicate.check(checked)) throw checked.refusal(fault);
    }
    if (predicate.chain != Chain::None) return split_chain(constraint);
    model_.constraints.push_back(constraint);
  }

  // Writes `increasing` or `decreasing` as one `int_le` for each pair of neighbours, so that it can join the
  // graph.
  void split_chain(const Constraint& chain) {
    const bool rising = model_.predicate(chain).chain == Chain::Rising;
    const Slice items = model_.arrays[model_.items(chain.arguments)[0].number];
    const std::uint32_t at_most = index_of("int_le");
    for (std::uint32_t i = 1; i < items.size; ++i) {
      std::array pair{model_.items(items)[i - 1], model_.items(items)[i]};
      if (!rising) std::swap(pair[0], pair[1]);
      model_.constraints.push_back({at_most, line_, expressions_.store(pair), chain.annotations});
    }
  }

  void check_arguments(std::string_view name, const Signature& signature) {
    const auto refuse = [&](const std::string& cause) {
      return InputError(std::string(name) + ": " + cause, line_);
    };
    const std::size_t arity = signature.parameters.size();
    if (signature.last_defaults_to_true && items_.size() + 1 == arity)
      items_.push_back({Value::Kind::Bool, 1});
    if (items_.size() != arity) {
      throw refuse("wrong number of arguments: expected " + std::to_string(arity) + " but found " +
                   std::to_string(items_.size()));
    }
    std::optional<std::size_t> matched_size;
    for (std::size_t i = 0; i < arity; ++i) {
      const Signature::Parameter& parameter = signature.parameters[i];
      if (!parameter.type.admits(expressions_.type(items_[i]))) {
        expressions_.refuse_large(items_[i], line_);
        throw refuse("type error in argument " + std::to_string(i + 1) + ": expected " +
                     parameter.type.name() + " but found " + expressions_.type(items_[i]).name());
      }
      if (!parameter.matched) continue;
      const std::size_t size = model_.items(items_[i]).size();
      if (matched_size && size != *matched_size) {
        throw refuse("the arrays differ in size: argument " + std::to_string(i + 1) + " has length " +
                     std::to_string(size) + ", not " + std::to_string(*matched_size));
      }
      matched_size = size;
    }
  }

  Slice parse_annotations() {
    items_.clear();
    expressions_.annotations(items_);
    return expressions_.store(items_);
  }

  void parse_solve() {
    if (model_.solve_line == 0) model_.solve_line = lexer_.line();
    model_.solve_annotations = parse_annotations();
    if (lexer_.accept("satisfy")) return;
    model_.goal = lexer_.text() == "maximize" ? Goal::Maximize : Goal::Minimize;
    if (!lexer_.accept("minimize") && !lexer_.accept("maximize")) {
      lexer_.unexpected("'satisfy', 'minimize' or 'maximize'");
    }
    model_.objective = expressions_.expression();
    expressions_.refuse_large(model_.objective, lexer_.line());
    const ValueType number{static_cast<TypeSet>(literal_or_var_of(Variable::Type::Int) |
                                                literal_or_var_of(Variable::Type::Float))};
    if (!number.admits(expressions_.type(model_.objective))) {
      lexer_.fail("type error: the objective must be an integer or a float, not " +
                  expressions_.type(model_.objective).name());
    }
  }

  Model model_;
  Lexer lexer_;
  ExpressionParser expressions_{lexer_, model_};
  DeclarationParser declarations_{lexer_, expressions_, model_};
  NameTable<std::uint32_t> predicates_;
  std::vector<Signature> signatures_;  // parallel to `Model::predicates`
  std::vector<Value> items_;
  std::uint32_t line_ = 0;  // where the current item starts
};

/// Windows PowerShell writes UTF-16 when it redirects output. iconv takes the byte order from the mark.
std::string utf8_from_utf16(std::string bytes) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) throw InputError("the input is not valid UTF-16; save it as UTF-8");
  text.resize(text.size() - room);
  return text;
}

}  // namespace

Model read_model(std::string_view text) {
  check_text_size(text.size());
  const bool is_utf16 = text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
  return is_utf16 ? ItemParser(utf8_from_utf16(std::string(text))).parse() : ItemParser(text).parse();
}

}  // namespace utvpi::detail::flatzinc
