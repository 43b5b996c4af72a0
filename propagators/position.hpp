// Where a space stands: a place in the tree of activated constraints.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail {

/// A counted reference to a tree node, which holds the steps taken since its parent. Only the space that
/// made a node adds steps to it, and only until that space is cloned.
class Position {
 public:
  /// An inequality that came into force or, when q is kNoNode, the guard p that came to hold.
  using Step = Inequality;

  struct Record {
    Record* parent = nullptr;
    std::size_t depth = 0;
    std::atomic<std::uint32_t> references{1};
    std::vector<Step> steps{};
  };

  Position() = default;
  explicit Position(Record* record) : record_(record) { retain(); }
  Position(const Position& other) : Position(other.record_) {}
  Position(Position&& other) noexcept : record_(std::exchange(other.record_, nullptr)) {}
  Position& operator=(Position other) noexcept {
    std::swap(record_, other.record_);
    return *this;
  }

  // A loop, because a chain is as long as the search is deep.
  ~Position() {
    while (record_ != nullptr && record_->references.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      delete std::exchange(record_, record_->parent);
    }
  }

  /// Moves to a new child, or to a new root if this refers to nothing. It uses `spare`, if there is one.
  void descend(std::unique_ptr<Record> spare = nullptr) {
    constexpr std::size_t kUsualSteps = 32;
    if (!spare) spare = std::make_unique<Record>();
    spare->parent = record_;
    spare->depth = record_ == nullptr ? 0 : record_->depth + 1;
    spare->steps.reserve(kUsualSteps);
    record_ = spare.release();
  }

  /// If nothing else refers to the node, moves to its parent and returns it for `descend`. Otherwise null.
  std::unique_ptr<Record> recycle() {
    if (record_->references.load(std::memory_order_acquire) != 1) return nullptr;
    record_->steps.clear();
    return std::unique_ptr<Record>(std::exchange(record_, record_->parent));
  }

  [[nodiscard]] Record* record() const { return record_; }

 private:
  void retain() {
    if (record_ != nullptr) record_->references.fetch_add(1, std::memory_order_relaxed);
  }

  Record* record_ = nullptr;
};

}  // namespace utvpi::detail
