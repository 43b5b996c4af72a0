// Distributions build CLP with its assertions on, and a rounding error can trip one. That must not end the
// run.
#pragma once

#include <csetjmp>

namespace utvpi::detail::solver {

class AbortGuard {
 public:
  /// Returns false if `call` aborted, and the program's handler of SIGABRT called `escape`. Whatever it
  /// worked on is then neither to be used nor destroyed.
  template <class Call>
  static bool survives(Call&& call) {
    sigjmp_buf here;
    if (sigsetjmp(here, 1) != 0) return false;
    const Entry entry(here);
    call();
    return true;
  }

  /// Returns only if this thread is not in such a call.
  static void escape() {
    sigjmp_buf* target = innermost;
    innermost = nullptr;
    if (target != nullptr) siglongjmp(*target, 1);
  }

 private:
  struct Entry {
    explicit Entry(sigjmp_buf& here) { innermost = &here; }
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;
    ~Entry() { innermost = nullptr; }
  };

  static inline thread_local sigjmp_buf* innermost = nullptr;
};

}  // namespace utvpi::detail::solver
