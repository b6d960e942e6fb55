#include "importer/points/import.h"

#include <filesystem>

#include "importer/base/copy.h"
#include "importer/base/progress.h"
#include "importer/points/coordinates.h"
#include "importer/points/decode.h"
#include "importer/points/fields.h"

namespace importer {
namespace {

std::optional<Decimal> stated_mark(const Options& options) {
  if (options.decimal.empty()) return std::nullopt;
  if (options.decimal == "point" || options.decimal == ".") return Decimal::kPoint;
  if (options.decimal == "comma" || options.decimal == ",") return Decimal::kComma;
  throw Failure("--decimal takes point or comma");
}

// The schema, which is empty for the default one, and the table.
std::pair<std::string, std::string> destination(Database& database, const Options& options) {
  std::string schema = join(parse_name(database, options.schema), ".");
  if (options.table.empty()) {
    std::string name = plain_name(std::filesystem::path(options.file).stem().string());
    if (name.empty()) throw Failure("no table can be named after the file", "Add --table NAME.");
    return {schema, std::string(clip(name, kMaxNameBytes))};
  }
  Strings parts = parse_name(database, options.table);
  if (parts.size() > (schema.empty() ? 2 : 1))
    throw Failure("--table takes NAME, or SCHEMA.NAME if there is no --schema");
  return {parts.size() == 2 ? parts[0] : schema, parts.back()};
}

// Keeps --replace away from roads that merely have the file's name, as the network `car` may.
void check_holds_points(const Table& table) {
  for (const Column& column : table.stored_columns())
    if (column.type.find("LineString") != std::string::npos ||
        column.type.find("Polygon") != std::string::npos)
      throw Failure(concat("table ", table.sql_name(), " holds lines or areas, and not points"),
                    "Choose another --table.");
}

bool registration_uses(const Table& table, const std::string& column) {
  auto uses = table.database().attempt(R"(
      SELECT FROM roadknn_sources s, jsonb_each_text(to_jsonb(s) - '{name,kind,relation}'::text[])
      WHERE relation = $1::regclass AND (value = $2 OR matching ? $2))",
                                       {table.sql_name(), column});
  return uses && !uses->empty();
}

// Gives an emptied table the columns of the new file. A type changes only if the new values need
// that, and a column that the file lacks stays if a view or a registration uses it. An unchanged
// layout takes no lock that would hold up readers.
void fit_columns(Table& table, const std::vector<Field>& fields, const Key& key) {
  Database& database = table.database();
  std::string alter = "ALTER TABLE " + table.sql_name() + " ";
  std::vector<Column> stored = table.stored_columns();
  for (const Column& column : table.columns()) {
    const Column* old = find_column(stored, column.name);
    std::string name = quote_name(column.name);
    auto field = std::ranges::find(fields, column.name, &Field::name);
    bool has_values = field == fields.end() || !field->is_empty;
    if (old == nullptr)
      database.run(alter + "ADD " + name + " " + column.type);
    else if (has_values && old->type != column.type && old->type != "text" &&
             !(old->type == "numeric" && column.type == "bigint"))
      for (const std::string& change :
           {std::string("DROP IDENTITY IF EXISTS"), "TYPE " + column.type + " USING NULL"})
        database.run(concat(alter, "ALTER ", name, " ", change));
  }

  Database::Rows old_key = database.run(R"(
      SELECT conname, attname FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid
      WHERE conrelid = $1::regclass AND contype = 'p' AND attnum = ANY (conkey))",
                                        {table.sql_name()});
  if (old_key.size() != 1 || old_key[0][1] != key.name) {
    if (!old_key.empty()) database.run(alter + "DROP CONSTRAINT " + quote_name(old_key[0][0]));
    for (const Strings& part : old_key)
      database.attempt(alter + "ALTER " + quote_name(part[1]) + " DROP NOT NULL");
    database.run(alter + "ADD PRIMARY KEY (" + quote_name(key.name) + ")");
  }

  for (const Column& old : stored) {
    if (find_column(table.columns(), old.name)) continue;
    bool dropped = !registration_uses(table, old.name) &&
                   database.attempt(alter + "DROP " + quote_name(old.name));
    warn(concat("column ", old.name, " is not in the file, ",
                dropped ? "so it is dropped" : "but is in use, so it stays and is empty"));
  }
}

// roadknn places a row by these columns before it looks at a geometry.
void warn_of_other_places(const Table& table, const std::vector<Field>& fields) {
  auto has_numbers = [&](std::string_view name) {
    auto field = std::ranges::find(fields, name, &Field::name);
    return field != fields.end() && field->kind != Field::Kind::kText;
  };
  auto report = [&](const char* column, const char* arguments) {
    warn(concat("queries will place the rows by column ", column,
                ", and not by their coordinates, unless you rename it or register ", table.label(),
                " with ", arguments));
  };
  if (has_numbers("vertex_id")) report("vertex_id", "vertex_id => ''");
  if (has_numbers("edge_id") && has_numbers("fraction"))
    report("edge_id", "edge_id => '' and fraction => ''");
}

void write_records(const Table& table, const Records& records, const std::vector<Field>& fields,
                   const Key& key, const Coordinates& coordinates, uint32_t srid) {
  Progress progress("Writing " + table.label());
  Copy copy(table);
  for (size_t record = 0; record < records.size(); record++) {
    const Coordinates::Pair& pair = coordinates.pairs[record];
    if (key.is_added) copy.integer(static_cast<int64_t>(record) + 1);
    for (const Field& field : fields) {
      if (field.kind != Field::Kind::kX && field.kind != Field::Kind::kY)
        copy.text(field.value(records.cell(record, field.column)));
      else if (std::optional<double> number = field.kind == Field::Kind::kX ? pair.x : pair.y)
        copy.real(*number);
      else
        copy.null();
    }
    if (pair.complete())
      copy.geometry(Ewkb(Ewkb::kPoint, srid).point(*pair.x, *pair.y));
    else
      copy.null();
    copy.end_row();
    progress.update(record, records.size());
  }
  copy.finish();
}

std::string describe_table(const Table& table, const Records& records,
                           const std::vector<Field>& fields, const Key& key, uint32_t srid) {
  Strings columns;
  for (const Column& column : table.stored_columns())
    columns.push_back(column.name + " " + column.type.substr(0, column.type.find('(')));
  auto axis = [&](Field::Kind kind) { return std::ranges::find(fields, kind, &Field::kind)->name; };
  std::string text = concat(table.label(), ": ", count_of(records.size(), "row"), " with the key ",
                            key.name, ", at x = ", axis(Field::Kind::kX),
                            " and y = ", axis(Field::Kind::kY), " in SRID ", srid, "\n");
  text += "  columns: " + join(columns, ", ") + "\n";
  if (!records.header.row) text += "  there is no header, so the columns are named by number\n";
  return text + records.skipped;
}

}  // namespace

std::string import_points(const Options& options) {
  std::optional<Decimal> mark = stated_mark(options);
  Sheet sheet = parse_sheet(read_text(options.file, options.encoding), options);
  Database database(options.connection);
  database.begin("postgis");

  ReferenceSystem system = find_reference_system(database, options);
  Records records(sheet, find_header(sheet, options, system.projected), options.no_header);
  Coordinates coordinates = read_coordinates(records, options, mark, system);
  if (options.x.empty()) check_against_networks(database, records, coordinates, system);
  std::vector<Field> fields = describe_fields(records, coordinates.mark, mark);
  Key key = choose_key(records, fields);

  std::vector<Column> columns;
  if (key.is_added) columns.push_back({key.name, "bigint"});
  for (const Field& field : fields) columns.push_back(field.definition());
  columns.push_back({"geom", concat("geometry(Point,", system.srid, ")")});
  auto [schema, name] = destination(database, options);
  Table table(database, schema, name, columns, options.replace);
  check_holds_points(table);
  table.clear();
  if (!table.is_new()) fit_columns(table, fields, key);
  write_records(table, records, fields, key, coordinates, system.srid);
  table.finish(key.name);
  if (key.is_added) table.continue_numbering(key.name);
  warn_of_other_places(table, fields);

  std::string summary = describe_table(table, records, fields, key, system.srid);
  database.run("COMMIT");
  return summary;
}

}  // namespace importer
