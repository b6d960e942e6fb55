/*
 * Prints the three hospitals of docs/sample.sql that are nearest to a longitude and latitude.
 *
 *   cc nearest.c -I"$(pg_config --includedir)" -lpq -o nearest
 *   ./nearest 7.5063 46.0008
 *
 * The connection comes from PGHOST, PGDATABASE and the like.
 */
#include <libpq-fe.h>
#include <stdio.h>

static const char* const query =
    "SELECT h.name, round(n.cost) "
    "FROM knn_network('ways', 'hospitals', ST_Point($1, $2, 4326), k => 3) n "
    "JOIN hospitals h ON h.id = n.poi_id ORDER BY n.rank";

int main(int argc, char** argv) {
  if (argc != 3) {
    fprintf(stderr, "usage: %s LONGITUDE LATITUDE\n", argv[0]);
    return 2;
  }

  PGconn* connection = PQconnectdb("");
  const char* values[] = {argv[1], argv[2]};
  PGresult* rows = PQstatus(connection) == CONNECTION_OK
                       ? PQexecParams(connection, query, 2, NULL, values, NULL, NULL, 0)
                       : NULL;
  int failed = PQresultStatus(rows) != PGRES_TUPLES_OK;
  if (failed) fputs(PQerrorMessage(connection), stderr);
  for (int i = 0; i < PQntuples(rows); i++)
    printf("%s: %s s\n", PQgetvalue(rows, i, 0), PQgetvalue(rows, i, 1));

  PQclear(rows);
  PQfinish(connection);
  return failed;
}
