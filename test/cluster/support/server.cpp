#include "test/cluster/support/server.h"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "test/cluster/support/town.h"

namespace cluster {
namespace {

bool try_shell(const Text& command, Text& output) {
  FILE* pipe = popen(("(" + command + ") </dev/null 2>&1").c_str(), "r");
  if (pipe == nullptr) return false;
  for (int byte = 0; (byte = fgetc(pipe)) != EOF;) output += static_cast<char>(byte);
  return pclose(pipe) == 0;
}

// For destructors, which have nobody to tell.
void tidy_up(const Text& command) {
  Text ignored;
  try_shell(command, ignored);
}

// PostgreSQL and PgBouncer refuse to run as root.
Text as_server_user(const Text& command) {
  if (geteuid() != 0) return command;
  return "cd / && setpriv --reuid=\"$ROADKNN_SERVER_USER\" --clear-groups "
         "--regid=\"$(id -g \"$ROADKNN_SERVER_USER\")\" " +
         command;
}

}  // namespace

void shell(const Text& command) {
  if (Text output; !try_shell(command, output)) throw std::runtime_error(command + "\n" + output);
}

Directory::Directory() {
  static int count = 0;
  path = main_host() + "/" + std::to_string(getpid()) + "." + std::to_string(++count);
  shell(as_server_user("mkdir -m 700 '" + path + "'"));
}

Directory::~Directory() { tidy_up("rm -rf '" + path + "'"); }

Server::Server(Kind kind, const Text& settings) {
  shell(as_server_user("pg_basebackup --checkpoint=fast --no-sync --no-manifest --pgdata='" +
                       data() + (kind == standby ? "' --write-recovery-conf" : "'")));
  std::ofstream(data() + "/postgresql.conf", std::ios::app)
      << "unix_socket_directories = '" << host() << "'\n"
      << settings << "\n";
  pg_ctl("start");
}

Server::~Server() { tidy_up(as_server_user("pg_ctl stop -m immediate -D '" + data() + "'")); }

void Server::pg_ctl(const Text& arguments) const {
  shell(as_server_user("pg_ctl --wait -D '" + data() + "' -l '" + host() + "/log' " + arguments));
}

PgBouncer::PgBouncer(const Text& databases) {
  const Text& path = directory_.path;
  std::ofstream(path + "/pgbouncer.ini")
      << "[databases]\n"
      << databases << "\n[pgbouncer]\npool_mode = transaction\ndefault_pool_size = 2\n"
      << "server_round_robin = 1\nauth_type = any\nlisten_port = 6432\nunix_socket_dir = " << path
      << "\npidfile = " << path << "/pid\nlogfile = " << path << "/log\n";
  shell("chmod a+r '" + path + "/pgbouncer.ini' && PATH=$PATH:/usr/sbin && " +
        as_server_user("pgbouncer --daemon --quiet '" + path + "/pgbouncer.ini'"));
  await("PgBouncer", [&] {
    return access((path + "/.s.PGSQL.6432").c_str(), F_OK) == 0 &&
           access((path + "/pid").c_str(), F_OK) == 0;
  });
}

PgBouncer::~PgBouncer() {
  pid_t pid = 0;
  if (std::ifstream(directory_.path + "/pid") >> pid && pid > 1) kill(pid, SIGTERM);
}

// A position read off the primary can lie inside a record that nothing flushes for a while.
void catch_up(Connection& standby, Connection& primary) {
  const Text marker = primary.run("SELECT pg_logical_emit_message(true, 'marker', '')");
  await(standby, "SELECT pg_last_wal_replay_lsn() >= '" + marker + "'");
}

}  // namespace cluster
