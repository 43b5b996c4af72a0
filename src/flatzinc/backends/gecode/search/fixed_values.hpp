// The values of the fixed variables that a space has dropped, so that its clones need not copy them.
#pragma once

#include <algorithm>
#include <atomic>
#include <new>
#include <span>
#include <utility>

namespace utvpi::detail::flatzinc {

/// A persistent list: it only grows, and copies share their common part, so copying takes constant time.
class FixedValues {
 public:
  struct Entry {
    int position;
    int value;
  };

  FixedValues() = default;
  FixedValues(const FixedValues& other) : newest_(other.newest_) {
    if (newest_ != nullptr) newest_->owners.fetch_add(1, std::memory_order_relaxed);
  }
  FixedValues& operator=(FixedValues other) noexcept {
    std::swap(newest_, other.newest_);
    return *this;
  }
  ~FixedValues() {
    while (newest_ != nullptr && newest_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      Block* const unused = newest_;
      newest_ = unused->older;
      ::operator delete(unused);
    }
  }

  void append(std::span<const Entry> entries) {
    if (entries.empty()) return;
    void* memory = ::operator new(sizeof(Block) + entries.size_bytes());
    newest_ = new (memory) Block{{1}, static_cast<unsigned>(entries.size()), newest_};
    std::copy(entries.begin(), entries.end(), newest_->entries().begin());
  }

  /// Calls `visit` on each entry, the latest first, until it returns false.
  template <class Visit>
  void visit(Visit visit) const {
    for (Block* block = newest_; block != nullptr; block = block->older) {
      for (const Entry entry : block->entries()) {
        if (!visit(entry)) return;
      }
    }
  }

 private:
  /// Its entries follow it in memory.
  struct Block {
    std::atomic<int> owners;
    unsigned size;
    Block* older;

    std::span<Entry> entries() { return {reinterpret_cast<Entry*>(this + 1), size}; }
  };

  Block* newest_ = nullptr;
};

}  // namespace utvpi::detail::flatzinc
