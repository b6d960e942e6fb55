/* The errors and the warning for places that are not on the network. */
#include "pg/functions/locations.h"

#include <math.h>

char* id_label(const Call* call, int64 id) {
  return statement_name_keys(call->statement, psprintf(INT64_FORMAT, id));
}

static void report_unlocated_point(const Call* call, int level, RkPoint point, const char* subject,
                                   const char* others) {
  const RkEdgeLayout* layout = &call->network_info.layout;
  char* detail = !isfinite(point.x) || !isfinite(point.y)
                     ? psprintf("Its coordinates have no place in SRID %d.", layout->srid)
                 : isinf(layout->max_snap_distance)
                     ? psprintf("There is no road that (%.9g %.9g) can snap to.", point.x, point.y)
                     : psprintf("No road is within %g m of (%.9g %.9g) in SRID %d.",
                                layout->max_snap_distance, point.x, point.y, layout->srid);

  bool if_swapped = false;
  RkPosition unused;
  CORE(rk_locate(call->query.network, &(RkPlace){RK_AT_POINT, 0, {point.y, point.x}}, &unused,
                 &if_swapped));
  ereport(level, errcode(level == ERROR ? ERRCODE_INVALID_PARAMETER_VALUE : ERRCODE_WARNING),
          errmsg("%s is off %s%s", subject, network_label(call), others), errdetail("%s", detail),
          errhint(if_swapped ? "Its coordinates look swapped: longitude comes first."
                             : "Check its SRID, and that its coordinates are not swapped; or "
                               "register the network with a larger max_snap_distance."));
}

static void report_unlocated_id(const Call* call, int level, const RkPlace* place,
                                const char* subject, const char* others) {
  const RkEdgeLayout* layout = &call->network_info.layout;
  const char* key = id_label(call, place->id);
  bool is_vertex = place->kind == RK_AT_VERTEX;
  ereport(level, errcode(level == ERROR ? ERRCODE_INVALID_PARAMETER_VALUE : ERRCODE_WARNING),
          errmsg("%s names unknown %s %s of %s%s", subject, is_vertex ? "vertex" : "edge", key,
                 network_label(call), others),
          is_vertex && !layout->has_ends
              ? errhint("The network has no source and target columns, so no vertex ids.")
          : !is_vertex && !layout->has_ids ? errhint("The network has no id column.")
                                           : 0);
}

void report_unlocated_place(Call* call, const RkPlace* place, PlacesRole role, const char* noun,
                            const int64* id, uint64 count) {
  bool is_point = place->kind == RK_AT_POINT;
  bool is_empty = call->network_info.rows == 0;
  if (is_point && !call->network_info.layout.has_geometry && !is_empty)
    ereport(
        ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
        errmsg("%s has no geometry column, so no point can be snapped to it", network_label(call)),
        errhint("Give the %s as a vertex id or a place on an edge, or add a line to each edge.",
                noun));

  bool is_error =
      role == PLACES_MEMBERS || (role == PLACES_ORIGINS && !is_point && place->kind != RK_NOWHERE);
  if (!is_error && (place->kind == RK_NOWHERE || is_empty || !statement_may_warn(call->statement)))
    return;

  int level = is_error ? ERROR : WARNING;
  const char* subject =
      id != NULL ? psprintf("%s %s", noun, id_label(call, *id)) : psprintf("the %s", noun);
  const char* others = count > 1 ? psprintf(" (one of " UINT64_FORMAT ")", count) : "";
  if (place->kind == RK_NOWHERE)
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s is NULL or empty", subject));
  else if (is_point)
    report_unlocated_point(call, level, place->point, subject, others);
  else
    report_unlocated_id(call, level, place, subject, others);
}

void check_places(Call* call, RkPoiIndex* places, PlacesRole role, const char* noun) {
  RkUnsnapped unsnapped[RK_AT_POINT + 1];
  CORE(rk_unsnapped(places, unsnapped));
  for (const RkUnsnapped* kind = unsnapped; kind <= &unsnapped[RK_AT_POINT]; kind++)
    if (kind->count > 0)
      report_unlocated_place(call, &kind->place, role, noun, &kind->id, kind->count);
}

void check_naming_keys(const Call* call, bool succeeded) {
  if (succeeded) return;
  RkError error = rk_error;
  if (error.fault != RK_HOST)
    strlcpy(error.message, statement_name_keys(call->statement, error.message),
            sizeof error.message);
  rk_error = error;
  raise_core_error();
}
