// Hands a constraint to Gecode's own FlatZinc posters, which take it as a syntax tree.
#include <gecode/flatzinc.hh>
#include <gecode/flatzinc/registry.hh>
#include <memory>
#include <vector>

#include "flatzinc/predicates/gecode/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class SyntaxTree {
 public:
  explicit SyntaxTree(const Posting& posting) : posting_(posting) {}

  void post(const std::string& predicate) const {
    // The registry knows every predicate under this prefix, and some only so.
    Gecode::FlatZinc::ConExpr call("gecode_" + predicate, nullptr, nullptr);
    call.args = array(posting_.model.items(posting_.constraint.arguments));
    const Gecode::IntPropLevel level = posting_.level();
    if (level != Gecode::IPL_DEF) {
      const char* name = level == Gecode::IPL_DOM ? "domain" : level == Gecode::IPL_BND ? "bounds" : "val";
      call.ann = new Array(new Gecode::FlatZinc::AST::Atom(name));
    }
    Gecode::FlatZinc::registry().post(static_cast<Gecode::FlatZinc::FlatZincSpace&>(posting_.home), call);
  }

 private:
  using Node = Gecode::FlatZinc::AST::Node;
  using Array = Gecode::FlatZinc::AST::Array;

  [[nodiscard]] Array* array(std::span<const Value> items) const {
    auto array = std::make_unique<Array>(static_cast<int>(items.size()));
    for (std::size_t i = 0; i < items.size(); ++i) array->a[i] = node(items[i]);
    return array.release();
  }

  [[nodiscard]] Node* node(Value value) const {
    switch (value.kind) {
      case Value::Kind::Bool:
        return new Gecode::FlatZinc::AST::BoolLit(value.number != 0);
      case Value::Kind::Int:
        return new Gecode::FlatZinc::AST::IntLit(value.number);
      case Value::Kind::Float:
        return new Gecode::FlatZinc::AST::FloatLit(posting_.model.floats[value.number]);
      case Value::Kind::Set:
        return set(as_members(posting_.model.sets[value.number]));
      case Value::Kind::Variable:
        return variable(value);
      default:
        return array(posting_.model.items(value));
    }
  }

  // Gecode takes a set with gaps member by member.
  static Node* set(const Ranges& ranges) {
    if (ranges.size() == 1) return new Gecode::FlatZinc::AST::SetLit(ranges[0].min, ranges[0].max);
    std::vector<int> members;
    for (const Range range : ranges) {
      if (std::ssize(members) + range.max - range.min > kListableValues)
        throw Gecode::Set::OutOfLimits("too many members");
      for (int member = range.min; member <= range.max; ++member) members.push_back(member);
    }
    return new Gecode::FlatZinc::AST::SetLit(members);
  }

  [[nodiscard]] Node* variable(Value value) const {
    const int position = posting_.variables.position(value);
    switch (posting_.model.variables[value.number].type) {
      case Variable::Type::Bool:
        return new Gecode::FlatZinc::AST::BoolVar(position);
      case Variable::Type::Float:
        return new Gecode::FlatZinc::AST::FloatVar(position);
      case Variable::Type::Set:
        return new Gecode::FlatZinc::AST::SetVar(position);
      default:
        return new Gecode::FlatZinc::AST::IntVar(position);
    }
  }

  const Posting& posting_;
};

}  // namespace

void post_through_registry(const Posting& posting) { SyntaxTree(posting).post(posting.predicate().name); }

void post_count(const Posting& posting) {
  const Mode mode = posting.predicate().mode;
  SyntaxTree(posting).post(mode == Mode::Always    ? "count"
                           : mode == Mode::Implied ? "count_imp"
                                                   : "count_reif");
}

}  // namespace utvpi::detail::flatzinc
