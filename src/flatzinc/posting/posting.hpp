// What a poster is given: one constraint, with its arguments as Gecode takes them.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "flatzinc/model.hpp"
#include "flatzinc/posting/variables.hpp"

namespace utvpi::detail::flatzinc {

/// Arguments are taken by position. The reader has checked their types.
class Posting {
 public:
  Posting(Gecode::Space& space, const Model& model, GecodeVariables& variables, const Constraint& constraint)
      : home(space), model(model), variables(variables), constraint(constraint) {}

  [[nodiscard]] Value operator[](int i) const { return model.items(constraint.arguments)[i]; }
  [[nodiscard]] std::span<const Value> items(int i) const { return model.items((*this)[i]); }
  [[nodiscard]] int size(int i) const { return static_cast<int>(items(i).size()); }

  [[nodiscard]] int integer(int i) const { return (*this)[i].number; }
  [[nodiscard]] Gecode::IntSet int_set(int i) const { return variables.int_set((*this)[i]); }
  [[nodiscard]] Gecode::IntVar int_var(int i) const { return variables.int_var((*this)[i]); }
  [[nodiscard]] Gecode::BoolVar bool_var(int i) const { return variables.bool_var((*this)[i]); }
  [[nodiscard]] Gecode::SetVar set_var(int i) const { return variables.set_var((*this)[i]); }
  [[nodiscard]] Gecode::FloatVar float_var(int i) const { return variables.float_var((*this)[i]); }

  [[nodiscard]] Gecode::IntArgs integers(int i) const {
    return convert<Gecode::IntArgs>(i, [](const GecodeVariables&, Value value) { return value.number; });
  }
  [[nodiscard]] Gecode::IntVarArgs int_vars(int i) const {
    return convert<Gecode::IntVarArgs>(i, &GecodeVariables::int_var);
  }
  [[nodiscard]] Gecode::BoolVarArgs bool_vars(int i) const {
    return convert<Gecode::BoolVarArgs>(i, &GecodeVariables::bool_var);
  }
  [[nodiscard]] Gecode::SetVarArgs set_vars(int i) const {
    return convert<Gecode::SetVarArgs>(i, &GecodeVariables::set_var);
  }
  [[nodiscard]] Gecode::FloatVarArgs float_vars(int i) const {
    return convert<Gecode::FloatVarArgs>(i, &GecodeVariables::float_var);
  }

  /// The last argument as a control variable, for a predicate that ends in _reif or _imp.
  [[nodiscard]] std::optional<Gecode::Reify> control() const;

  /// The strength of propagation that the annotations ask for.
  [[nodiscard]] Gecode::IntPropLevel level() const;
  /// The same, but bounds where domain propagation would have to list too many values of `x`.
  [[nodiscard]] Gecode::IntPropLevel level(const Gecode::IntVarArgs& x) const;

  Gecode::Space& home;
  const Model& model;
  GecodeVariables& variables;
  const Constraint& constraint;

 private:
  template <typename Array, typename Convert>
  [[nodiscard]] Array convert(int i, Convert element) const {
    Array array(size(i));
    int next = 0;
    for (const Value item : items(i)) array[next++] = std::invoke(element, variables, item);
    return array;
  }
};

using Poster = std::function<void(const Posting&)>;

/// Our own posters, by predicate. Every other predicate goes to Gecode's registry.
struct PosterTable {
  std::map<std::string, Poster, std::less<>> posters;

  void add(const std::string& name, const Poster& poster) { posters[name] = poster; }
  void add_reifiable(const std::string& name, const Poster& poster) {
    for (const char* suffix : {"", "_reif", "_imp"}) add(name + suffix, poster);
  }
};

void add_linear_posters(PosterTable& table);
void add_builtin_posters(PosterTable& table);
void add_scheduling_posters(PosterTable& table);
void add_counting_posters(PosterTable& table);
void add_global_posters(PosterTable& table);
void add_set_posters(PosterTable& table);
void add_float_posters(PosterTable& table);

/// Posts with Gecode's own poster, for one of ours that has found it safe.
void post_through_registry(const Posting& posting);

}  // namespace utvpi::detail::flatzinc
