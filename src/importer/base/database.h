#pragma once

#include <libpq-fe.h>

#include <memory>
#include <optional>

#include "importer/base/text.h"

namespace importer {

// What psql's -d, -h, -p and -U give. libpq takes whatever is empty from the environment.
struct ConnectionOptions {
  std::string database, host, port, user;
};

// A connection. Any error is a Failure, and closing the connection rolls back what is uncommitted.
class Database {
 public:
  using Rows = std::vector<Strings>;

  explicit Database(const ConnectionOptions& options);

  // Runs one statement. A NULL in its result is an empty string.
  Rows run(const std::string& statement, const Strings& parameters = {});

  // The first value of the result, or an empty string.
  std::string value(const std::string& query, const Strings& parameters = {});

  // Like run, inside a transaction that goes on if the statement fails.
  std::optional<Rows> attempt(const std::string& statement, const Strings& parameters = {});

  // Starts a transaction, and creates the extension unless it exists. Until it ends, only
  // PostgreSQL's, PostGIS's and roadknn's objects are found without their schema.
  void begin(const std::string& extension);

  // Where the user's own CREATE TABLE would put a table; empty if nowhere.
  const std::string& default_schema() const { return default_schema_; }

  void send_copy_data(std::string_view data);
  void end_copy();

 private:
  Rows rows_of(PGresult* result);

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
  std::string default_schema_;
};

std::string quote_name(std::string name);
std::string quote_literal(std::string text);

}  // namespace importer
