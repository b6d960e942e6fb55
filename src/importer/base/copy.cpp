#include "importer/base/copy.h"

namespace importer {

Copy::Copy(const Table& table) : database_(table.database()) {
  Strings names;
  for (const Column& column : table.columns()) names.push_back(quote_name(column.name));
  database_.run("COPY " + table.sql_name() + " (" + join(names, ", ") + ") FROM STDIN" +
                (table.is_new() ? " (FREEZE)" : ""));
}

Copy& Copy::field(std::string_view escaped) {
  buffer_.append(escaped) += '\t';
  return *this;
}

Copy& Copy::text(std::string_view value) {
  if (value.empty()) return null();
  if (!is_utf8(value)) return text(repair_utf8(value));
  for (char c : value) {
    if (c == '\\' || c == '\t' || c == '\n' || c == '\r') buffer_ += '\\';
    buffer_ += c == '\t' ? 't' : c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  }
  return field("");
}

void Copy::end_row() {
  buffer_.back() = '\n';
  if (buffer_.size() < 1 << 16) return;
  database_.send_copy_data(buffer_);
  buffer_.clear();
}

void Copy::finish() {
  database_.send_copy_data(buffer_);
  database_.end_copy();
}

}  // namespace importer
