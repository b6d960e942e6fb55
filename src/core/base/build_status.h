#pragma once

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

 private:
  static void tell() {
    if (announce != nullptr) announce(current_);
  }

  static inline const char* current_ = nullptr;
  const char* outer_;
};

}  // namespace roadknn
