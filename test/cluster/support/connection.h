// A libpq connection that throws on any error which the test has not asked for.
#pragma once

#include <libpq-fe.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace cluster {

using Text = std::string;

struct SqlError : std::runtime_error {
  SqlError(const Text& message, Text code) : runtime_error(message), state(std::move(code)) {}
  Text state;
};

class Connection {
 public:
  explicit Connection(const Text& address);
  ~Connection() { PQfinish(handle_); }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  // The last statement's rows, one a line, with | between columns.
  Text run(const Text& sql);
  long number(const Text& sql) { return std::stol(run(sql)); }

  // The SQLSTATE with which the statements fail; empty if they do not.
  Text failure(const Text& sql);

  // run() and failure() in two halves, for statements that overlap others.
  void send(const Text& sql);
  Text receive();
  Text receive_failure();

  Text pid() const { return std::to_string(PQbackendPID(handle_)); }

  // The warnings since the last call.
  Text take_warnings();

 private:
  PGconn* handle_;
  Text sent_, warnings_;
};

// Polls, and throws if the condition has not come to hold in a minute.
void await(const Text& what, const std::function<bool()>& holds);
void await(Connection& connection, const Text& boolean_query);

}  // namespace cluster
