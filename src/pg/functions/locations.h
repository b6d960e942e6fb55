/* Arguments that are a location or several, and what is said when one is not on the network. */
#pragma once

#include "pg/functions/call.h"
#include "pg/source/reader.h"

/* What the places are decides what becomes of one that is not on the network. */
typedef enum PlacesRole {
  PLACES_POIS,    /* left out, with a warning unless it is NULL */
  PLACES_ORIGINS, /* the same, but an unknown vertex or edge is an error */
  PLACES_MEMBERS, /* always an error */
} PlacesRole;

/* `noun` is for messages: "origin", "target", "member". */

/* The positions of a <location>: none if it is NULL or off the network, several for a MultiPoint.
 */
size_t entrances_argument(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                          RkPosition** entrances);

/* The same for a value of the base type `type`. A single position is put in *room_for_one. */
size_t locate_entrances(Call* call, NullableDatum location, Oid type, const char* noun,
                        RkPosition* room_for_one, RkPosition** entrances);

/* The same where only one will do. False if there is none. */
bool position_argument(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                       RkPosition* position);

/* A geometry or geography argument as one point in the network's SRID. False if it is empty. */
bool point_argument(Call* call, FunctionCallInfo fcinfo, int argument, RkPlace* place);

/* Streams the places of a <locations> argument. NULL has none, and a single location has the id 1.
 */
void read_locations(Call* call, FunctionCallInfo fcinfo, int argument, const char* noun,
                    PlaceSink add, void* sink);

/* A <locations> argument, checked, as POIs on the call's network. It belongs to the current memory
 * context. */
RkPoiIndex* locations_argument(Call* call, FunctionCallInfo fcinfo, int argument, PlacesRole role,
                               const char* noun);

/* Finds an origin's place, or reports that it has none. `id` is NULL for one that has none. */
bool locate_origin(Call* call, const RkPlace* place, const char* noun, const int64* id,
                   RkPosition* position);

/* The id of a POI or an origin as the user knows it: a number, or a key in quotes. */
char* id_label(const Call* call, int64 id);

void report_unlocated_place(Call* call, const RkPlace* place, PlacesRole role, const char* noun,
                            const int64* id, uint64 count);
void check_places(Call* call, RkPoiIndex* places, PlacesRole role, const char* noun);

/* CORE(), for a call whose error may have the number of a place that has a text key. */
void check_naming_keys(const Call* call, bool succeeded);
