#include <iostream>
#include <utvpi/engine.hpp>

int main() {
  utvpi::Engine engine;
  const utvpi::Variable x = engine.add_variable();
  if (engine.add(x + x <= 15) == utvpi::Status::Feasible) std::cout << engine.upper_bound(x).value() << "\n";
}
