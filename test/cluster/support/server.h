// Further throwaway servers. Each is a copy of the one that scripts/test has started, and listens
// only on a socket in a private directory inside that one's.
#pragma once

#include "test/cluster/support/connection.h"

namespace cluster {

// Throws, with the command's output, if it fails.
void shell(const Text& command);

// A new directory for the server's user, removed with the object.
struct Directory {
  Directory();
  ~Directory();
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;
  Text path;
};

class Server {
 public:
  enum Kind { copy, standby };

  // `settings` are lines of postgresql.conf.
  explicit Server(Kind kind, const Text& settings = "");
  ~Server();

  const Text& host() const { return directory_.path; }
  Text data() const { return host() + "/data"; }
  Text address(const Text& database = "town") const {
    return "host=" + host() + " dbname=" + database;
  }

  void pg_ctl(const Text& arguments) const;

 private:
  Directory directory_;
};

class PgBouncer {
 public:
  // `databases` is the section of that name in pgbouncer.ini.
  explicit PgBouncer(const Text& databases);
  ~PgBouncer();

  Text address(const Text& database) const {
    return "host=" + directory_.path + " port=6432 dbname=" + database;
  }

 private:
  Directory directory_;
};

// Waits until the standby has replayed all that the primary has committed.
void catch_up(Connection& standby, Connection& primary);

}  // namespace cluster
