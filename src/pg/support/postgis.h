/* Geometry, by way of PostGIS's SQL functions and EWKB. Only isochrones are written in its
 * form on disk. */
#pragma once

#include "pg/support/core.h"

#define LON_LAT_SRID 4326

bool is_spatial_type(Oid type);

/* The points or lines of a geometry or geography, good until the next call of any of these. */
RkShape read_shape(Datum value, Oid type);

/* The same, with curves turned into lines. */
RkShape read_lines(Datum value, Oid type);

/* The same as points: anything else is replaced by its ST_PointOnSurface. */
RkShape read_points(Datum value, Oid type);

/* The same, but areas and lines are replaced by their outlines. */
RkShape read_boundary(Datum value, Oid type);

/* Whether the text has the form of WKT, EWKT, hexadecimal EWKB or GeoJSON. It may still not parse.
 */
bool looks_like_geometry(const char* text);

/* Infinite if the point has no place in `to`. Unchanged if either SRID is unknown. */
RkPoint transform_point(RkPoint point, int32 from, int32 to);

Datum geometry_from_ewkb(const void* bytes, size_t size);
bytea* geometry_to_ewkb(Datum geometry);

/* An error unless PostGIS stores geometries in the form that rk_write_deferred() writes. */
void require_known_stored_form(void);

/* A geometry of any type, and the corners of its bounding box. */
typedef struct Area {
  Datum geometry;
  RkPoint low, high;
} Area;

/* Brings it into `srid`. False if it is empty. */
bool read_area(const bytea* ewkb, int32 srid, Area* area);

/* ST_Intersects, for a geometry in the area's SRID. */
bool touches_area(Datum geometry, const Area* area);

/* Sets the layout's frame and unit from its SRID. */
void describe_srid(RkEdgeLayout* layout);

/* By what share a projection's lengths are off at a point, east or north; 0 if that is unknown. */
double distortion_at(RkPoint point, const RkEdgeLayout* layout);
