#include "pg/support/plain_points.h"

#include <math.h>

#define HEADER_SIZE 12

static struct {
  bool is_known;
  char header[HEADER_SIZE];
  int32 srid;
} form;

/* NULL unless the value is stored as it is, and has the size of a header and two coordinates. */
static const char* bytes_of(Datum value) {
  const struct varlena* stored = (const struct varlena*)DatumGetPointer(value);
  return !VARATT_IS_EXTERNAL(stored) && !VARATT_IS_COMPRESSED(stored) &&
                 VARSIZE_ANY_EXHDR(stored) == HEADER_SIZE + sizeof(RkPoint)
             ? VARDATA_ANY(stored)
             : NULL;
}

/* A point that is not finite may count as empty. */
static bool read_coordinates(const char* bytes, RkPoint* point) {
  memcpy(point, bytes + HEADER_SIZE, sizeof *point);
  return isfinite(point->x) && isfinite(point->y);
}

bool read_plain_point(Datum value, RkShape* shape) {
  static RkPoint point;
  const char* bytes = bytes_of(value);
  if (bytes == NULL || !form.is_known || memcmp(bytes, form.header, HEADER_SIZE) != 0 ||
      !read_coordinates(bytes, &point))
    return false;
  *shape = (RkShape){.kind = RK_POINTS, .srid = form.srid, .points = &point, .count = 1};
  return true;
}

void learn_plain_point(Datum value, const RkShape* shape) {
  const char* bytes = bytes_of(value);
  RkPoint point;
  if (bytes == NULL || shape->kind != RK_POINTS || shape->count != 1 || shape->heights != NULL ||
      !read_coordinates(bytes, &point) || point.x != shape->points->x ||
      point.y != shape->points->y || point.x == point.y) /* which would not show their order */
    return;
  form.is_known = true;
  memcpy(form.header, bytes, HEADER_SIZE);
  form.srid = shape->srid;
}
