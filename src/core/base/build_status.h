#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <utility>

namespace roadknn {

// While it lives, tells the host what is being done, so that a long wait explains itself.
class BuildStatus {
 public:
  static inline void (*announce)(const char* activity) = nullptr;  // null: nothing any more

  explicit BuildStatus(const char* part) : BuildStatus("building", part) {}
  BuildStatus(const char* verb, const char* object)
      : verb_(verb), object_(object), outer_(std::exchange(current_, this)) {
    tell();
  }
  BuildStatus(const BuildStatus&) = delete;
  ~BuildStatus() {
    current_ = outer_;
    tell();
  }

  // A long build says how many steps it has, and then reports each batch of them that it has done.
  // The host is told "building hierarchy, 40%".
  static void expect(size_t steps) {
    if (current_ == nullptr) return;
    current_->steps_ = steps;
    current_->done_ = 0;
  }
  static void advance(size_t steps) {
    if (current_ == nullptr) return;
    current_->done_ += steps;
    tell();
  }

 private:
  static void tell() {
    if (announce == nullptr) return;
    if (current_ == nullptr) return announce(nullptr);
    const BuildStatus& now = *current_;
    std::array<char, 80> text{};
    const int length =
        now.steps_ == 0 ? std::snprintf(text.data(), text.size(), "%s %s", now.verb_, now.object_)
                        : std::snprintf(text.data(), text.size(), "%s %s, %zu%%", now.verb_,
                                        now.object_, 100 * now.done_ / now.steps_);
    if (length > 0) announce(text.data());
  }

  static inline const BuildStatus* current_ = nullptr;
  const char* verb_;
  const char* object_;
  const BuildStatus* outer_;
  mutable size_t steps_ = 0, done_ = 0;
};

}  // namespace roadknn
