#include "flatzinc/reading/declarations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "flatzinc/input_error.hpp"
#include "flatzinc/ranges.hpp"
#include "flatzinc/reading/limits.hpp"

namespace utvpi::detail::flatzinc {

std::vector<DeclarationParser::DomainConstraint> DeclarationParser::parse() {
  Declaration declaration;
  declaration.line = lexer_.line();
  if (lexer_.accept("array")) declaration.length = parse_length();
  parse_type(declaration);
  lexer_.expect(Token::Colon);
  declaration.name = lexer_.expect_name();
  parse_annotations(declaration);

  const bool assigned = lexer_.token() == Token::Equals || !declaration.is_variable;
  const Value value = assigned ? parse_assignment(declaration) : create(declaration);
  if (declaration.prototype.output) add_output(declaration, value);
  if (!expressions_.define(declaration.name, value)) {
    throw InputError(in_quotes(declaration.name) + " is declared twice", declaration.line);
  }
  std::vector<DomainConstraint> constraints;
  if (declaration.irregular_domain.ranges.empty() || !declaration.is_variable) return constraints;
  for (const Value element : declaration.length ? model_.items(value) : std::span(&value, 1)) {
    restrict_to(declaration.irregular_domain, element, constraints);
  }
  return constraints;
}

void DeclarationParser::restrict_to(const NumberSet& domain, Value element,
                                    std::vector<DomainConstraint>& constraints) {
  if (!domain.has_floats) {
    const Ranges values = domain.integers();
    if (values.size() > 1) constraints.push_back({"set_in", {element, expressions_.add_set(values)}});
    if (std::isfinite(domain.ranges.front().min))
      constraints.push_back({"int_le", {model_.add_integer(values.front().min), element}});
    if (std::isfinite(domain.ranges.back().max))
      constraints.push_back({"int_le", {element, model_.add_integer(values.back().max)}});
    return;
  }
  Variable side;
  side.type = Variable::Type::Bool;
  side.introduced = side.defined = true;
  side.domain = {{0, 1}};
  side.name = "a side of a gap";
  for (std::size_t i = 1; i < domain.ranges.size(); ++i) {
    const std::array sides{expressions_.add_variable(side), expressions_.add_variable(side)};
    constraints.push_back(
        {"float_le_reif", {element, expressions_.add_float(domain.ranges[i - 1].max), sides[0]}});
    constraints.push_back(
        {"float_le_reif", {expressions_.add_float(domain.ranges[i].min), element, sides[1]}});
    constraints.push_back({"bool_or", {sides[0], sides[1], {Value::Kind::Bool, 1}}});
  }
}

int DeclarationParser::parse_length() {
  lexer_.expect(Token::OpenBracket);
  if (lexer_.expect_integer() != 1) lexer_.fail("the index set of an array must start at 1");
  lexer_.expect(Token::DotDot);
  const Integer length = lexer_.expect_integer();
  if (length > kGecodeLimit)
    lexer_.fail("the array is longer than the limit of " + std::to_string(kGecodeLimit));
  lexer_.expect(Token::CloseBracket);
  lexer_.expect("of");
  return static_cast<int>(std::max<Integer>(length, 0));
}

void DeclarationParser::parse_type(Declaration& declaration) {
  declaration.is_variable = lexer_.accept("var");
  if (!declaration.is_variable) {
    lexer_.accept("par");
    declaration.for_annotations = lexer_.accept("opt");
    const bool has_fields = lexer_.accept("tuple") || lexer_.accept("record");
    if (has_fields) skip_fields();
    if (has_fields || lexer_.accept("string") || lexer_.accept("ann")) {
      declaration.for_annotations = true;
      return;
    }
  }
  if (lexer_.accept("set")) return parse_set_type(declaration);
  parse_domain(declaration);
}

void DeclarationParser::skip_fields() {
  lexer_.expect(Token::OpenParen);
  for (int depth = 1; depth > 0; lexer_.advance()) {
    if (lexer_.token() == Token::End || lexer_.token() == Token::Semicolon) lexer_.unexpected("')'");
    if (lexer_.token() == Token::OpenParen) ++depth;
    if (lexer_.token() == Token::CloseParen) --depth;
  }
}

NumberSet DeclarationParser::parse_listed_type(Declaration& declaration) {
  if (!starts_number_set(lexer_)) lexer_.unexpected("a FlatZinc item or type");
  NumberSet set = parse_number_set(lexer_);
  if (set.lone) lexer_.unexpected("'..'");
  if (set.too_large.empty()) return set;
  if (declaration.is_variable) throw InputError(out_of_range(set.too_large), declaration.line);
  declaration.for_annotations = true;
  return {};
}

void DeclarationParser::parse_set_type(Declaration& declaration) {
  Variable& prototype = declaration.prototype;
  lexer_.expect("of");
  prototype.type = Variable::Type::Set;
  const Range widest{-kSetMemberLimit, kSetMemberLimit};
  prototype.unbounded = lexer_.accept("int");
  prototype.domain = {widest};
  if (prototype.unbounded) return;
  bool integral = !lexer_.accept("float") && !lexer_.accept("bool");
  if (integral) {
    const NumberSet members = parse_listed_type(declaration);
    integral = !members.has_floats;
    if (integral) prototype.domain = members.integers(declaration.is_variable ? kSetMemberLimit : kEndless);
  }
  declaration.for_annotations |= !integral;
  if (!declaration.is_variable) return;
  if (!integral) lexer_.fail("type error: the members of a set variable must be integers");
  if (!covers({widest}, prototype.domain)) {
    lexer_.fail("the members of a set variable must lie in the range " + std::to_string(widest.min) + ".." +
                std::to_string(widest.max));
  }
}

void DeclarationParser::parse_domain(Declaration& declaration) {
  constexpr double kLargestFloat = std::numeric_limits<double>::max();
  Variable& prototype = declaration.prototype;
  if (lexer_.accept("int")) {
    prototype.unbounded = true;
    prototype.domain = {{-kGecodeLimit, kGecodeLimit}};
  } else if (lexer_.accept("bool")) {
    prototype.type = Variable::Type::Bool;
    prototype.domain = {{0, 1}};
  } else if (lexer_.accept("float")) {
    prototype.type = Variable::Type::Float;
    prototype.unbounded = true;
    prototype.float_min = -kLargestFloat;
    prototype.float_max = kLargestFloat;
  } else if (NumberSet set = parse_listed_type(declaration); set.has_floats) {
    prototype.type = Variable::Type::Float;
    prototype.unbounded = set.is_infinite();
    prototype.float_min = set.ranges.empty() ? 1 : std::max<double>(set.ranges.front().min, -kLargestFloat);
    prototype.float_max = set.ranges.empty() ? 0 : std::min<double>(set.ranges.back().max, kLargestFloat);
    if (set.ranges.size() > 1) declaration.irregular_domain = std::move(set);
  } else if (set.is_infinite()) {
    prototype.unbounded = true;
    prototype.domain = {{-kGecodeLimit, kGecodeLimit}};
    declaration.irregular_domain = std::move(set);
  } else {
    if (set.has_booleans) prototype.type = Variable::Type::Bool;
    prototype.domain = set.integers();
    if (set.has_booleans && !covers({{0, 1}}, prototype.domain)) {
      lexer_.fail("type error: a listed domain must hold numbers only or Booleans only");
    }
  }
}

void DeclarationParser::parse_annotations(Declaration& declaration) {
  Variable& prototype = declaration.prototype;
  annotations_.clear();
  expressions_.annotations(annotations_);
  // Those that become flags are not stored.
  std::erase_if(annotations_, [&](Value annotation) {
    if (annotation.kind != Value::Kind::Call) return false;
    const Call& call = model_.calls[annotation.number];
    const std::string_view name = call.name;
    if (name == "var_is_introduced") {
      prototype.introduced = true;
    } else if (name == "is_defined_var") {
      prototype.defined = true;
    } else if (name == (declaration.length ? "output_array" : "output_var")) {
      if (declaration.length) declaration.index_sets = index_sets(declaration, call);
      prototype.output = true;
    } else {
      return false;
    }
    return true;
  });
  if (!declaration.length) prototype.annotations = expressions_.store(annotations_);
}

std::vector<Range> DeclarationParser::index_sets(const Declaration& declaration,
                                                 const Call& annotation) const {
  const auto refuse = [&](const char* cause) {
    return InputError("the annotation output_array of " + in_quotes(declaration.name) + cause,
                      declaration.line);
  };
  const auto arguments = model_.items(annotation.arguments);
  if (arguments.size() != 1 || arguments[0].kind != Value::Kind::Array ||
      model_.items(arguments[0]).empty()) {
    throw refuse(" needs a list of ranges");
  }
  std::vector<Range> ranges;
  Wide size = 1;
  for (const Value item : model_.items(arguments[0])) {
    if (item.kind != Value::Kind::Set || model_.sets[item.number].size() > 1) {
      throw refuse(" needs a list of ranges");
    }
    const Ranges& set = model_.sets[item.number];
    ranges.push_back(set.empty() ? Range{1, 0} : set.front());
    const Wide width = Wide{ranges.back().max} - ranges.back().min + 1;
    size = std::min<Wide>(size * width, kGecodeLimit + 1);
  }
  if (size != declaration.length) throw refuse(" does not match the size of the array");
  return ranges;
}

void DeclarationParser::note_empty(std::string_view name) {
  if (!model_.empty_domain) model_.empty_domain = std::string(name);
}

Value DeclarationParser::create(Declaration& declaration) {
  const int count = declaration.length.value_or(1);
  if (model_.variables.size() + count > kVariableLimit) {
    lexer_.fail("the model has more variables than the limit of " + std::to_string(kVariableLimit));
  }
  Variable& prototype = declaration.prototype;
  if (count > 0 && prototype.float_min > prototype.float_max) {
    note_empty(declaration.name);
    prototype.float_max = prototype.float_min;
  }
  if (count > 0 && prototype.is_integral() && prototype.domain.empty()) {
    note_empty(declaration.name);
    prototype.domain = {{0, 0}};
  }
  if (!declaration.length) {
    prototype.name = declaration.name;
    return expressions_.add_variable(prototype);
  }
  std::vector<Value> elements;
  for (int i = 1; i <= count; ++i) {
    prototype.name = std::string(declaration.name) + "[" + std::to_string(i) + "]";
    elements.push_back(expressions_.add_variable(prototype));
  }
  return expressions_.store_array(elements);
}

Value DeclarationParser::parse_assignment(const Declaration& declaration) {
  lexer_.expect(Token::Equals);
  const Value value =
      declaration.for_annotations ? expressions_.annotation_argument() : expressions_.expression();
  const Variable& prototype = declaration.prototype;
  if (declaration.is_variable || prototype.output) expressions_.refuse_large(value, declaration.line);
  if (declaration.for_annotations && prototype.output) {
    throw InputError("type error: " + in_quotes(declaration.name) + " cannot be printed", declaration.line);
  }
  // MiniZinc declares the arrays of annotations as parameters, so any value is accepted here. A constraint
  // that uses one is refused.
  if (declaration.for_annotations || (expressions_.type(value).elements & kLargeType) != 0) return value;
  const ValueType wanted{
      declaration.is_variable ? literal_or_var_of(prototype.type) : literal_of(prototype.type),
      declaration.length.has_value()};
  if (!wanted.admits(expressions_.type(value))) {
    throw InputError("type error: " + in_quotes(declaration.name) + " is declared as " + wanted.name() +
                         " but is given a value of type " + expressions_.type(value).name(),
                     declaration.line);
  }
  const std::span<const Value> elements = wanted.array ? model_.items(value) : std::span(&value, 1);
  if (elements.size() != static_cast<std::size_t>(declaration.length.value_or(1))) {
    throw InputError("the array " + in_quotes(declaration.name) + " is declared with size " +
                         std::to_string(declaration.length.value_or(1)) + " but is given " +
                         std::to_string(elements.size()) + " elements",
                     declaration.line);
  }
  if (!prototype.unbounded || prototype.type == Variable::Type::Float) {
    for (const Value element : elements) {
      if (!narrow(element, prototype)) note_empty(declaration.name);
    }
  }
  if (value.is_variable() && !prototype.introduced && model_.variables[value.number].introduced) {
    Variable& variable = model_.variables[value.number];
    variable.introduced = false;
    variable.name = declaration.name;
  }
  return value;
}

// Intersects the domain of `value` with the declared one. Returns false, with no change, if that leaves no
// value.
bool DeclarationParser::narrow(Value value, const Variable& prototype) {
  if (value.kind == Value::Kind::Set) return covers(prototype.domain, model_.sets[value.number]);
  if (value.kind == Value::Kind::Float) {
    return prototype.float_min <= model_.floats[value.number] &&
           model_.floats[value.number] <= prototype.float_max;
  }
  if (!value.is_variable()) return covers(prototype.domain, model_.bounds(value));

  Variable& variable = model_.variables[value.number];
  if (prototype.type == Variable::Type::Float) {
    if (std::max(variable.float_min, prototype.float_min) >
        std::min(variable.float_max, prototype.float_max)) {
      return false;
    }
    variable.float_min = std::max(variable.float_min, prototype.float_min);
    variable.float_max = std::min(variable.float_max, prototype.float_max);
  } else if (prototype.type == Variable::Type::Int && variable.unbounded && !prototype.domain.empty()) {
    variable.domain = prototype.domain;  // which may be wider than its usual range
  } else if (!covers(prototype.domain, variable.domain)) {
    Ranges common = intersection(variable.domain, prototype.domain);
    if (common.empty() && prototype.type != Variable::Type::Set) return false;
    variable.domain = std::move(common);
  }
  variable.unbounded &= prototype.unbounded;
  return true;
}

void DeclarationParser::add_output(Declaration& declaration, Value value) {
  for (const Value element : declaration.length ? model_.items(value) : std::span(&std::as_const(value), 1)) {
    if (element.is_variable()) model_.variables[element.number].output = true;
  }
  model_.outputs.push_back({std::string(declaration.name), value, std::move(declaration.index_sets)});
}

}  // namespace utvpi::detail::flatzinc
