#include "pg/support/activity.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "pgstat.h"
#include "tcop/tcopprot.h"
#include "utils/syscache.h"

void show_activity(const char* activity) {
  if (debug_query_string == NULL) return;
  char shown[1024];
  if (activity != NULL)
    snprintf(shown, sizeof shown, "/* roadknn: %s */ %.900s", activity, debug_query_string);

  uint64 query_id = pgstat_get_my_query_id(); /* reporting an activity resets it */
  pgstat_report_activity(STATE_RUNNING, activity != NULL ? shown : debug_query_string);
  pgstat_report_query_id(query_id, true);
}

void show_rows_read(const char* noun, uint64 rows, Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  double total = row != NULL ? ((Form_pg_class)GETSTRUCT(row))->reltuples : 0;
  if (row != NULL) ReleaseSysCache(row);
  const char* of_total = total >= (double)rows ? psprintf(" of about %.0f", total) : "";
  show_activity(psprintf("reading %s, " UINT64_FORMAT "%s rows", noun, rows, of_total));
}
