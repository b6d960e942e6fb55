#include "importer/base/database.h"

#include <unistd.h>

#include "importer/base/failure.h"
#include "importer/base/progress.h"

namespace importer {
namespace {

PGconn* connect_with(const ConnectionOptions& options, const char* password) {
  // Later keywords win over what the connection string in `dbname` says.
  const char* keywords[] = {
      "host", "port", "user", "password", "dbname", "client_encoding", "fallback_application_name",
      nullptr};
  const char* values[] = {options.host.c_str(),     options.port.c_str(),
                          options.user.c_str(),     password,
                          options.database.c_str(), "UTF8",
                          "roadknn-import",         nullptr};
  return PQconnectdbParams(keywords, values, /*expand_dbname=*/1);
}

std::string error_field(const PGresult* result, int field) {
  const char* text = PQresultErrorField(result, field);
  return text != nullptr ? text : "";
}

std::string server_message(const PGresult* result) {
  std::string message = error_field(result, PG_DIAG_MESSAGE_PRIMARY);
  std::string detail = error_field(result, PG_DIAG_MESSAGE_DETAIL);
  std::string context = error_field(result, PG_DIAG_CONTEXT);
  if (!detail.empty()) message += "\n" + detail;
  if (context.starts_with("COPY")) message += "\n" + context;
  return message;
}

}  // namespace

Database::Database(const ConnectionOptions& options) {
  connection_.reset(connect_with(options, nullptr));
  if (PQconnectionNeedsPassword(connection_.get()) && isatty(STDIN_FILENO))
    connection_.reset(connect_with(options, getpass("Password: ")));
  if (PQstatus(connection_.get()) != CONNECTION_OK)
    throw Failure(std::string(trim(PQerrorMessage(connection_.get()))),
                  "Name the database with -d, or with PGHOST and PGDATABASE, as for psql.");
  PQsetNoticeReceiver(
      connection_.get(), [](void*, const PGresult* notice) { warn(server_message(notice)); },
      nullptr);
  default_schema_ = value("SELECT pg_catalog.current_schema()");
}

Database::Rows Database::rows_of(PGresult* result) {
  std::unique_ptr<PGresult, decltype(&PQclear)> owner(result, PQclear);
  if (PQresultStatus(result) == PGRES_FATAL_ERROR) {
    std::string message = server_message(result);
    if (message.empty()) message = trim(PQerrorMessage(connection_.get()));
    throw Failure(message, error_field(result, PG_DIAG_MESSAGE_HINT));
  }
  Rows rows(PQntuples(result));
  for (int row = 0; row < PQntuples(result); row++)
    for (int column = 0; column < PQnfields(result); column++)
      rows[row].emplace_back(PQgetvalue(result, row, column));
  return rows;
}

Database::Rows Database::run(const std::string& statement, const Strings& parameters) {
  std::vector<const char*> values;
  for (const std::string& parameter : parameters) values.push_back(parameter.c_str());
  return rows_of(PQexecParams(connection_.get(), statement.c_str(), static_cast<int>(values.size()),
                              nullptr, values.data(), nullptr, nullptr, 0));
}

std::string Database::value(const std::string& query, const Strings& parameters) {
  Rows rows = run(query, parameters);
  return rows.empty() ? "" : rows[0][0];
}

std::optional<Database::Rows> Database::attempt(const std::string& statement,
                                                const Strings& parameters) {
  std::optional<Rows> rows;
  run("SAVEPOINT attempt");
  try {
    rows = run(statement, parameters);
  } catch (const Failure&) {
    run("ROLLBACK TO attempt");
  }
  run("RELEASE attempt");
  return rows;
}

void Database::begin(const std::string& extension) {
  // Whatever the user's default level, DELETE must see the rows of an import that it waited for.
  run("BEGIN ISOLATION LEVEL READ COMMITTED");
  // Settings are local, because a pooler hands the session on to others.
  run("SET LOCAL client_min_messages = warning");
  run("SET LOCAL idle_in_transaction_session_timeout = 0");
  if (run("SELECT FROM pg_catalog.pg_extension WHERE extname = $1", {extension}).empty()) {
    std::string create = "CREATE EXTENSION " + extension + " CASCADE";
    try {
      run(create);
    } catch (const Failure& failure) {
      throw Failure(failure.what(), concat("Install ", extension, " on the server, and have a ",
                                           "superuser run this in the database: ", create, ";"));
    }
  }
  run(R"(SELECT pg_catalog.set_config('search_path',
                  pg_catalog.string_agg(extnamespace::pg_catalog.regnamespace::text, ', '), true)
         FROM pg_catalog.pg_extension WHERE extname IN ('postgis', 'roadknn'))");
}

void Database::send_copy_data(std::string_view data) {
  if (PQputCopyData(connection_.get(), data.data(), static_cast<int>(data.size())) != 1)
    rows_of(PQgetResult(connection_.get()));
}

void Database::end_copy() {
  if (PQputCopyEnd(connection_.get(), nullptr) != 1) rows_of(nullptr);
  while (PGresult* result = PQgetResult(connection_.get())) rows_of(result);
}

std::string quote_name(std::string name) {
  replace_all(name, "\"", "\"\"");
  return "\"" + name + "\"";
}

std::string quote_literal(std::string text) {
  bool has_backslash = contains(text, '\\');
  replace_all(text, "\\", "\\\\");
  replace_all(text, "'", "''");
  return (has_backslash ? "E'" : "'") + text + "'";
}

}  // namespace importer
