#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace stratify::domains {

/// The base of what `Shared` points to. A copy starts with no owner.
class Counted {
 public:
  Counted() = default;
  Counted(const Counted& /*other*/) {}
  Counted& operator=(const Counted&) = delete;

 private:
  template <typename T>
  friend class Shared;
  mutable std::atomic<std::uint32_t> owners_{0};
};

/// A counted pointer for copy-on-write. Unlike `std::shared_ptr::use_count`, `is_unique` synchronises with
/// the threads that let go of the object, so the last owner may change it.
template <typename T>
class Shared {
 public:
  Shared() = default;
  /// Takes over a new object.
  explicit Shared(T* object) : object_(object) { object_->owners_.store(1, std::memory_order_relaxed); }
  Shared(const Shared& other) : object_(other.object_) {
    if (object_) object_->owners_.fetch_add(1, std::memory_order_relaxed);
  }
  Shared(Shared&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Shared& operator=(Shared other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Shared() {
    if (object_ && (is_unique() || object_->owners_.fetch_sub(1, std::memory_order_acq_rel) == 1))
      delete object_;
  }

  bool is_unique() const { return object_->owners_.load(std::memory_order_acquire) == 1; }
  explicit operator bool() const { return object_ != nullptr; }
  const T& operator*() const { return *object_; }
  const T* operator->() const { return object_; }
  /// Requires `is_unique()`.
  T& edit() { return *object_; }
  friend bool operator==(const Shared&, const Shared&) = default;

 private:
  T* object_ = nullptr;
};

}  // namespace stratify::domains
