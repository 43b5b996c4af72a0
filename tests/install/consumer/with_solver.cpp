#include <iostream>
#include <utvpi/solver.hpp>

int main() {
  utvpi::solver::Solver solver;
  const utvpi::solver::Int x = solver.add_int(0, 100);
  solver.add(x + x <= 15);
  solver.maximize(x);
  if (const auto solution = solver.solve({{.threads = 2}}).solution) std::cout << (*solution)[x] << "\n";
}
