#include "importer/base/progress.h"

#include <unistd.h>

#include <cstdio>

namespace importer {
namespace {

void show_progress(const std::string& line) {
  static const bool on_terminal = isatty(STDERR_FILENO);
  if (on_terminal) std::fprintf(stderr, "\r\033[K%s", line.c_str());
}

}  // namespace

Progress::Progress(std::string step) : step_(std::move(step)) { show_progress(step_); }

Progress::~Progress() { show_progress(""); }

void Progress::update(size_t done, size_t total) {
  if (total == 0 || done * 100 / total == percent_) return;
  percent_ = done * 100 / total;
  show_progress(step_ + " " + std::to_string(percent_) + "%");
}

void warn(const std::string& message) {
  show_progress("");
  std::fprintf(stderr, "roadknn-import: warning: %s\n", message.c_str());
}

}  // namespace importer
