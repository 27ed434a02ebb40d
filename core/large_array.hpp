#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>

#include "core/operating_system.hpp"

namespace quadrat::internal {

/// Room for so many values, aligned for vectors. Plain values are left as they are, so that each
/// page is first touched by the thread that fills it. It asks for huge pages, as the faults of
/// small ones would take longer than a pass over the values.
template <class Value>
class LargeArray {
 public:
  explicit LargeArray(std::size_t size) : size_(size) {
    constexpr std::size_t huge_page = 2U << 20U;
    const std::size_t alignment = size * sizeof(Value) >= huge_page ? huge_page : 64;
    const std::size_t bytes = (size * sizeof(Value) / alignment + 1) * alignment;
    values_ = static_cast<Value*>(std::aligned_alloc(alignment, bytes));
    if (values_ == nullptr) throw std::bad_alloc();
    if (alignment == huge_page) ask_for_huge_pages(values_, bytes);
    if constexpr (!std::is_trivially_copyable_v<Value>)
      std::uninitialized_default_construct_n(values_, size);
  }
  ~LargeArray() {
    std::destroy_n(values_, size_);
    std::free(values_);
  }
  LargeArray(const LargeArray&) = delete;
  LargeArray& operator=(const LargeArray&) = delete;

  Value* data() const { return values_; }

 private:
  Value* values_;
  std::size_t size_;
};

}  // namespace quadrat::internal
