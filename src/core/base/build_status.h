#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <utility>

namespace roadknn {

// While it lives, tells the host which part is being built, so that a long wait explains itself.
class BuildStatus {
 public:
  static inline void (*announce)(const char* part) = nullptr;  // null: nothing any more

  explicit BuildStatus(const char* part) : outer_(std::exchange(current_, part)) { tell(); }
  BuildStatus(const BuildStatus&) = delete;
  ~BuildStatus() {
    current_ = outer_;
    tell();
  }

  // A long build says how many steps it has, and then reports each batch of them that it has done.
  // The host is told "hierarchy, 40%".
  static void expect(size_t steps) {
    steps_ = steps;
    done_ = 0;
  }
  static void advance(size_t steps) {
    done_ += steps;
    if (announce == nullptr || current_ == nullptr || steps_ == 0) return;
    std::array<char, 64> text{};
    if (std::snprintf(text.data(), text.size(), "%s, %zu%%", current_, 100 * done_ / steps_) > 0)
      announce(text.data());
  }

 private:
  static void tell() {
    if (announce != nullptr) announce(current_);
  }

  static inline const char* current_ = nullptr;
  static inline size_t steps_ = 0, done_ = 0;
  const char* outer_;
};

}  // namespace roadknn
