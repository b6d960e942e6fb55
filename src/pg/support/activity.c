#include "pg/support/activity.h"

#include "pgstat.h"
#include "tcop/tcopprot.h"

void show_activity(const char* verb, const char* object) {
  if (debug_query_string == NULL) return;
  char shown[1024];
  if (object != NULL)
    snprintf(shown, sizeof shown, "/* roadknn: %s %s */ %.900s", verb, object, debug_query_string);

  uint64 query_id = pgstat_get_my_query_id(); /* reporting an activity resets it */
  pgstat_report_activity(STATE_RUNNING, object != NULL ? shown : debug_query_string);
  pgstat_report_query_id(query_id, true);
}
