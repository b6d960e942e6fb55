#include "test/cluster/support/connection.h"

#include <unistd.h>

#include <ctime>
#include <optional>
#include <utility>

namespace cluster {
namespace {

Text rows_of(const PGresult* result) {
  Text rows;
  for (int row = 0; row < PQntuples(result); ++row)
    for (int column = 0; column < PQnfields(result); ++column)
      rows += (column > 0 ? "|" : row > 0 ? "\n" : "") + Text(PQgetvalue(result, row, column));
  return rows;
}

}  // namespace

Connection::Connection(const Text& address) : handle_(PQconnectdb(address.c_str())) {
  if (PQstatus(handle_) != CONNECTION_OK) {
    const Text message = PQerrorMessage(handle_);
    PQfinish(handle_);
    throw SqlError(message, "08001");
  }
  const auto keep = [](void* warnings, const char* message) {
    if (Text(message).starts_with("WARNING")) *static_cast<Text*>(warnings) += message;
  };
  PQsetNoticeProcessor(handle_, keep, &warnings_);
}

void Connection::send(const Text& sql) {
  sent_ = sql;
  if (PQsendQuery(handle_, sql.c_str()) == 0) throw SqlError(PQerrorMessage(handle_), "08006");
}

Text Connection::receive() {
  Text rows;
  std::optional<SqlError> error;
  while (PGresult* result = PQgetResult(handle_)) {
    rows = rows_of(result);
    if (PQresultStatus(result) == PGRES_FATAL_ERROR && !error) {
      const char* state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
      error.emplace(PQresultErrorMessage(result) + sent_, state != nullptr ? state : "08006");
    }
    PQclear(result);
  }
  if (error) throw SqlError(*error);
  return rows;
}

Text Connection::receive_failure() {
  try {
    receive();
    return "";
  } catch (const SqlError& error) {
    return error.state;
  }
}

Text Connection::run(const Text& sql) {
  send(sql);
  return receive();
}

Text Connection::failure(const Text& sql) {
  send(sql);
  return receive_failure();
}

Text Connection::take_warnings() { return std::exchange(warnings_, ""); }

void await(const Text& what, const std::function<bool()>& holds) {
  for (const time_t deadline = time(nullptr) + 60; !holds(); usleep(2000))
    if (time(nullptr) > deadline) throw std::runtime_error("waited in vain for: " + what);
}

void await(Connection& connection, const Text& boolean_query) {
  await(boolean_query, [&] { return connection.run(boolean_query) == "t"; });
}

}  // namespace cluster
