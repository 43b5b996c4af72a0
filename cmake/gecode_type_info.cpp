// Gecode's headers use these classes, but its libraries do not export their type information, which UBSan's
// vptr check needs. The check compares types by name, so empty classes of the same names supply it.
#include <array>
#include <typeinfo>

namespace Gecode {

struct IntSet {
  struct IntSetObject {};
};
struct Rnd {
  struct IMP {};
};

}  // namespace Gecode

[[gnu::used]] constexpr std::array kSupplied{&typeid(Gecode::IntSet::IntSetObject),
                                             &typeid(Gecode::Rnd::IMP)};
