#pragma once

#include "importer/base/database.h"

namespace importer {

// PostgreSQL cuts longer names short.
constexpr size_t kMaxNameBytes = 63;

struct Column {
  std::string name, type;
};

// The parts of a name from the command line. It follows SQL's rules for case, quotes and dots if
// it can, so gis.Shops is "gis" and "shops". Anything else, like `my shops`, is one name as it is.
Strings parse_name(Database& database, const std::string& name);

// A table that an import fills, inside the import's transaction.
//
// A table that is replaced stays the same table, with its views, grants and registrations. Its rows
// go by DELETE and not by TRUNCATE, which would block readers and look empty to older snapshots.
class Table {
 public:
  // Creates the table, and its schema if need be; or makes sure that it may be replaced.
  Table(Database& database, std::string schema, const std::string& name,
        std::vector<Column> columns, bool replace);

  // The name with its schema, as SQL needs it; and the shortest that the user can write.
  const std::string& sql_name() const { return sql_name_; }
  const std::string& label() const { return label_; }

  bool is_new() const { return is_new_; }
  const std::vector<Column>& columns() const { return columns_; }
  std::vector<Column> stored_columns() const;
  bool is_registered() const;

  // Deletes the old rows. Other writers wait from here until the import ends.
  void clear();

  // Once the rows are in, gives a new table its key and its spatial index, and any its statistics.
  void finish(const std::string& key);

  // Has the key, which numbers the rows from 1, go on counting for the user's own INSERTs.
  void continue_numbering(const std::string& key);

  Database& database() const { return database_; }

 private:
  void check_replaceable() const;

  Database& database_;
  std::string name_, sql_name_, label_;
  std::vector<Column> columns_;
  bool is_new_;
};

// The column of that name, or null.
const Column* find_column(const std::vector<Column>& columns, std::string_view name);

}  // namespace importer
