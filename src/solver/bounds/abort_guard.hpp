// Distributions build CLP with its assertions on, and a rounding error can trip one. That must not end the
// run.
#pragma once

#include <csetjmp>

namespace utvpi::detail::solver {

class AbortGuard {
 public:
  /// Returns false if `call` aborted and the program's SIGABRT handler called `escape`. The objects that
  /// `call` worked on must then be neither used nor destroyed.
  template <class Call>
  static bool survives(Call&& call) {
    sigjmp_buf here;
    if (sigsetjmp(here, 1) != 0) return false;
    const Entry entry(here);
    call();
    return true;
  }

  /// Jumps out of `survives`. Returns only if this thread is not inside that.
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
