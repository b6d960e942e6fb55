#pragma once

#include <cstdint>
#include <optional>

#include "importer/base/failure.h"
#include "importer/base/text.h"

namespace importer {

// The cells of delimited text, trimmed, without the rows that are blank.
class Sheet {
 public:
  static constexpr size_t kMaxLineBytes = 4 << 20, kMaxFieldBytes = 1 << 20;

  struct Row {
    uint32_t line;  // where it starts, from 1
    uint32_t first_cell, width, filled;
    bool after_blank;
  };

  // Reads up to that many rows, or to the first that is malformed.
  Sheet(std::string_view text, char separator, size_t max_rows = SIZE_MAX);

  // Empty beyond the row's end.
  std::string_view cell(const Row& row, size_t column) const;
  std::string_view first_filled(const Row& row) const;

  // The row's cells, for a message.
  std::string show(const Row& row) const;

  std::vector<Row> rows;
  std::optional<Failure> failure;  // why reading stopped early

 private:
  friend class SheetParser;

  std::string cells_;
  std::vector<uint32_t> cell_starts_ = {0};
};

}  // namespace importer
