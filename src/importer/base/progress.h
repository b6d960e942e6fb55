#pragma once

#include <string>

namespace importer {

// One line on standard error that names the step under way, if that is a terminal. The line is
// wiped when the step ends.
class Progress {
 public:
  explicit Progress(std::string step);
  Progress(const Progress&) = delete;
  ~Progress();

  void update(size_t done, size_t total);

 private:
  std::string step_;
  size_t percent_ = 0;
};

// Prints a warning on standard error, in the place of any progress line.
void warn(const std::string& message);

}  // namespace importer
