# shellcheck shell=bash
# A throwaway PostgreSQL server. Its data, its socket and the staged extension share one private
# temporary directory, so the server needs no access to the checkout and nobody else can connect.

# Runs a command as the server's owner. PostgreSQL refuses to run as root.
as_server_user() (
  cd /
  if ((EUID == 0)); then
    setpriv --reuid="$ROADKNN_SERVER_USER" --regid="$(id -g "$ROADKNN_SERVER_USER")" \
      --clear-groups "$@"
  else
    "$@"
  fi
)

# use_server DIRECTORY: points libpq and the functions below at the server in that directory.
use_server() {
  SERVER_DIR=$1
  ROADKNN_SERVER_USER=$(stat --format=%U "$SERVER_DIR")
  # The staged roadknn-import comes before any that is installed.
  PATH=$SERVER_DIR/stage$("$PG_CONFIG" --bindir):$("$PG_CONFIG" --bindir):$PATH
  # These would lead a client to some other server, or change what it sees there.
  unset PGHOSTADDR PGSERVICE PGDATA PGOPTIONS PGTARGETSESSIONATTRS
  export PGHOST=$SERVER_DIR PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
  export ROADKNN_STAGE=$SERVER_DIR/stage ROADKNN_SERVER_USER
}

# server_ctl start|stop|restart|status [OPTION...]
server_ctl() {
  as_server_user pg_ctl --pgdata="$SERVER_DIR/data" --log="$SERVER_DIR/log" --wait "$@" </dev/null
}

# stage_settings DIRECTORY: prints the settings, one a line, that make a server find what
# `make install DESTDIR=DIRECTORY` put there. Before 18, that takes a setting that only Debian has.
stage_settings() {
  if ((PG_MAJOR >= 18)); then
    echo "extension_control_path=$1$("$PG_CONFIG" --sharedir):\$system"
    echo "dynamic_library_path=$1$("$PG_CONFIG" --pkglibdir):\$libdir"
  else
    echo "extension_destdir=$1"
  fi
}

# with_stage DIRECTORY COMMAND...: the command's connections use the extension installed there.
with_stage() { PGOPTIONS=$(stage_settings "$1" | sed 's/ /\\ /g; s/^/-c /' | paste -s -d ' ') "${@:2}"; }

# start_server [SETTING...]: makes and starts a server that is removed when the script ends,
# however it ends. A setting is a line of postgresql.conf.
start_server() {
  SERVER_DIR=$(mktemp --directory --tmpdir roadknn.XXXXXX)
  trap remove_server EXIT
  if ((EUID == 0)); then
    chown postgres: "$SERVER_DIR" 2>/dev/null || chown nobody: "$SERVER_DIR"
  fi
  use_server "$SERVER_DIR"

  quietly as_server_user initdb --pgdata="$SERVER_DIR/data" --username="$PGUSER" --auth=trust \
    --encoding=UTF8 --locale=C.UTF-8 --no-sync || die "initdb failed"
  printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$SERVER_DIR'" "port = $PGPORT" \
    "$(stage_settings "$ROADKNN_STAGE" | sed "s/=\(.*\)/ = '\1'/")" "fsync = off" \
    "full_page_writes = off" "max_prepared_transactions = 10" "$@" >>"$SERVER_DIR/data/postgresql.conf"
  quietly server_ctl start || die "the server did not start: $(cat "$SERVER_DIR/log")"
}

remove_server() {
  trap '' INT TERM HUP PIPE
  server_ctl stop --mode=immediate >/dev/null 2>&1 || true
  rm -rf "$SERVER_DIR"
}

# Succeeds, and prints the log around it, if a server process has crashed.
server_crashed() { grep --context=3 'was terminated by signal' "$SERVER_DIR/log"; }

# sql ARGUMENT...: psql without the user's settings, stopping at the first error.
sql() { psql --no-psqlrc --quiet --set=ON_ERROR_STOP=1 "$@"; }

# value QUERY: the query's result as bare text.
value() { sql --no-align --tuples-only --command="$1"; }
