#include <iostream>
#include <utvpi/gecode.hpp>

class TwoTasks : public Gecode::Space {
 public:
  TwoTasks() : start(*this, 2, 0, 100) { utvpi::precedence(*this, start[0], 7, start[1]); }
  TwoTasks(TwoTasks& other) : Space(other) { start.update(*this, other.start); }
  Gecode::Space* copy() override { return new TwoTasks(*this); }

  Gecode::IntVarArray start;
};

int main() {
  TwoTasks space;
  if (space.status() != Gecode::SS_FAILED) std::cout << space.start[1].min() << "\n";
}
