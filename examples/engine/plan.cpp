// Tries two deadlines on a small plan, and asks the engine what follows from each.
#include <array>
#include <iostream>
#include <utvpi/engine.hpp>

int main() {
  utvpi::Engine engine;
  const utvpi::Variable mix = engine.add_variable();
  const utvpi::Variable bake = engine.add_variable();
  const utvpi::Variable serve = engine.add_variable();

  // A constraint's id is its place in this list.
  const std::array names{"start at 0 or later", "the dough rests for 60", "baking takes 45", "the deadline"};
  const std::array plan{mix >= 0, bake - mix >= 60, serve - bake >= 45};
  if (engine.add_all(plan) != utvpi::Status::Feasible) return 1;
  engine.watch(mix <= 20, 0);

  for (const int deadline : {120, 100}) {
    std::cout << "Serve by " << deadline << ":\n";
    engine.push();
    if (engine.add(serve <= deadline, 3) == utvpi::Status::Feasible) {
      std::cout << "  bake between " << *engine.lower_bound(bake) << " and " << *engine.upper_bound(bake)
                << '\n';
      if (!engine.take_implied().empty()) std::cout << "  mixing must start by 20\n";
      if (engine.implies(bake - mix <= 90)) std::cout << "  the dough cannot rest for over 90\n";
    } else {
      const utvpi::Conflict conflict = engine.conflict(utvpi::Explanation::Irreducible);
      std::cout << "  too tight by " << conflict.shortfall << ", because of\n";
      for (const utvpi::ConstraintId id : conflict.ids) std::cout << "  - " << names.at(id) << '\n';
    }
    engine.pop();
  }
}
