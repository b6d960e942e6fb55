#pragma once

#include <stdexcept>
#include <string>
#include <type_traits>

namespace roadknn {

// The kinds of error. The host gives each its own SQLSTATE.
enum class Fault { bad_data, bad_argument, duplicate_id, over_limit, cannot_run };

// Something that the user can put right. The message starts in lower case and has no full stop;
// the hint is whole sentences.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message, std::string hint = {})
      : std::runtime_error(message), fault_(fault), hint_(std::move(hint)) {}

  Fault fault() const { return fault_; }
  const std::string& hint() const { return hint_; }

 private:
  Fault fault_;
  std::string hint_;
};

template <class Id>
requires std::is_enum_v<Id> std::string to_text(Id id) {
  return std::to_string(static_cast<std::underlying_type_t<Id>>(id));
}

// Refuses `count` of `things` when that is more than `limit`.
inline void check_limit(size_t count, size_t limit, const char* things) {
  if (count > limit)
    throw Error(Fault::over_limit,
                "more than the limit of " + std::to_string(limit) + " " + things);
}

}  // namespace roadknn
