#include "importer/base/table.h"

#include "importer/base/failure.h"

namespace importer {

Strings parse_name(Database& database, const std::string& name) {
  std::optional<Database::Rows> rows = database.attempt("SELECT unnest(parse_ident($1))", {name});
  if (!rows) return {name};
  Strings parts;
  for (const Strings& row : *rows) parts.push_back(row[0]);
  return parts;
}

const Column* find_column(const std::vector<Column>& columns, std::string_view name) {
  for (const Column& column : columns)
    if (column.name == name) return &column;
  return nullptr;
}

Table::Table(Database& database, std::string schema, const std::string& name,
             std::vector<Column> columns, bool replace)
    : database_(database), name_(name), columns_(std::move(columns)) {
  if (schema.empty()) schema = database.default_schema();
  if (schema.empty())
    throw Failure("the search_path has no schema to create tables in", "Name one with --schema.");
  for (const std::string& part : {schema, name})
    if (part.size() > kMaxNameBytes)
      throw Failure(concat("the name ", excerpt(part), " is over ", kMaxNameBytes, " bytes long"));

  sql_name_ = database.value("SELECT format('%I.%I', $1::text, $2::text)", {schema, name});
  label_ = schema == database.default_schema() ? database.value("SELECT quote_ident($1)", {name})
                                               : sql_name_;
  is_new_ = database.value("SELECT to_regclass($1)", {sql_name_}).empty();
  if (!is_new_) {
    if (!replace)
      throw Failure("table " + sql_name_ + " already exists",
                    "Add --replace to replace its rows, or choose another --schema.");
    check_replaceable();
    return;
  }

  // A table comes before a registration of its name, so queries would change their meaning.
  auto registered = database.attempt(
      "SELECT relation FROM roadknn_sources JOIN pg_class ON oid = relation "
      "WHERE name = $1 AND relnamespace = to_regnamespace($2)",
      {name, quote_name(schema)});
  if (registered && !registered->empty())
    throw Failure(concat("the name ", label_, " is registered for the table ", (*registered)[0][0]),
                  "Free it with roadknn_unregister, or choose another --schema.");

  if (database.value("SELECT to_regnamespace($1)", {quote_name(schema)}).empty()) {
    if (database.value("SELECT has_database_privilege(current_database(), 'CREATE')") != "t")
      throw Failure(
          "there is no schema " + excerpt(schema) + ", and permission to create it is denied",
          "Choose a --schema that exists, or have this one created for you.");
    database.run("CREATE SCHEMA " + quote_name(schema));
  }
  Strings definitions;
  for (const Column& column : columns_)
    definitions.push_back(quote_name(column.name) + " " + column.type);
  database.run("CREATE TABLE " + sql_name_ + " (" + join(definitions, ", ") + ")");
}

void Table::check_replaceable() const {
  Strings facts = database_.run(R"(
      SELECT relkind IN ('r', 'p'), pg_has_role(relowner, 'USAGE'), row_security_active(oid),
             (SELECT min(conrelid::regclass::text) FROM pg_constraint
              WHERE confrelid = c.oid AND conrelid <> c.oid AND confdeltype IN ('c', 'n', 'd'))
      FROM pg_class c WHERE oid = $1::regclass)",
                                {sql_name_})[0];
  if (facts[0] != "t") throw Failure(sql_name_ + " is not a table, so it cannot be replaced");
  if (facts[1] != "t") throw Failure("must be owner of table " + sql_name_ + " to replace it");
  if (facts[2] == "t")
    throw Failure("row-level security could hide some of the old rows of " + sql_name_,
                  "Import as a role that bypasses it.");
  if (!facts[3].empty())
    throw Failure(concat("replacing ", sql_name_, " would change the rows of ", facts[3],
                         ", through a foreign key with an ON DELETE action"),
                  "Drop that foreign key, or import into another --schema.");
}

std::vector<Column> Table::stored_columns() const {
  std::vector<Column> stored;
  for (const Strings& row : database_.run(R"(
           SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute
           WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum)",
                                          {sql_name_}))
    stored.push_back({row[0], row[1]});
  return stored;
}

bool Table::is_registered() const {
  return !database_
              .run("SELECT FROM roadknn_sources WHERE relation = $1::regclass AND name = $2",
                   {sql_name_, name_})
              .empty();
}

void Table::clear() {
  if (is_new_) return;
  database_.run("LOCK TABLE " + sql_name_ + " IN SHARE ROW EXCLUSIVE MODE");
  database_.run("DELETE FROM " + sql_name_);
}

void Table::finish(const std::string& key) {
  if (is_new_) {
    database_.run("ALTER TABLE " + sql_name_ + " ADD PRIMARY KEY (" + quote_name(key) + ")");
    if (find_column(columns_, "geom"))
      database_.run("CREATE INDEX ON " + sql_name_ + " USING gist (geom)");
  }
  database_.run("ANALYZE " + sql_name_);
}

// A sequence is not rolled back, so it only advances.
void Table::continue_numbering(const std::string& key) {
  std::string next = database_.value(
      concat("SELECT coalesce(max(", quote_name(key), "::bigint), 0) + 1 FROM ", sql_name_));
  if (is_new_)
    database_.run(concat("ALTER TABLE ", sql_name_, " ALTER ", quote_name(key),
                         " ADD GENERATED BY DEFAULT AS IDENTITY (START ", next, ")"));
  else
    database_.run(
        "SELECT setval(s, greatest(nextval(s), $3), false) FROM pg_get_serial_sequence($1, $2) s",
        {sql_name_, key, next});
}

}  // namespace importer
