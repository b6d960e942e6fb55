#include "pg/cache/large_segments.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "miscadmin.h"
#include "storage/fd.h"

#include "pg/cache/shared_memory.h"

#define STEP_BYTES ((size_t)16 << 20)

/* With min_dynamic_shared_memory, a segment may instead lie in the server's main one. */
static bool segments_are_files(void) {
  return dynamic_shared_memory_type == DSM_IMPL_POSIX && min_dynamic_shared_memory == 0;
}

/* Filling /dev/shm in a vain attempt would make other connections' parallel queries fail. */
static bool has_room(size_t bytes) {
  struct statvfs system;
  return statvfs("/dev/shm", &system) != 0 || system.f_blocks == 0 /* no limit */ ||
         (uint64)system.f_bavail * system.f_frsize >= bytes;
}

/* Returns 0 or an errno. The name is the one that dsm_impl_posix() gives. */
static int extend_file(dsm_handle handle, size_t from, size_t bytes) {
  char name[32];
  snprintf(name, sizeof name, "/PostgreSQL.%u", handle);
  ReserveExternalFD();
  int file = shm_open(name, O_RDWR, 0);
  int error = file < 0 ? errno : posix_fallocate(file, (off_t)from, (off_t)bytes);
  if (file >= 0) close(file);
  ReleaseExternalFD();
  return error;
}

static bool extend(dsm_segment* segment, size_t bytes) {
  for (size_t size = dsm_segment_map_length(segment); size < bytes;) {
    CHECK_FOR_INTERRUPTS();
    if (!has_room(bytes - size)) return false;
    size_t step = Min(STEP_BYTES, bytes - size);
    int error = extend_file(dsm_segment_handle(segment), size, step);
    if (error == 0) size += step;
    if (error != 0 && error != EINTR) return false;
  }
  return true;
}

/* dsm_attach() maps as much as the file then has. The pin keeps the segment in between. */
static dsm_segment* map_again(dsm_segment* segment) {
  dsm_handle handle = dsm_segment_handle(segment);
  HOLD_INTERRUPTS();
  dsm_pin_segment(segment);
  dsm_detach(segment);
  segment = try_attach_segment(handle);
  dsm_unpin_segment(handle);
  RESUME_INTERRUPTS();
  return segment;
}

dsm_segment* try_create_large_segment(size_t bytes) {
  if (bytes <= STEP_BYTES || !segments_are_files()) return try_create_segment(bytes);
  dsm_segment* start = has_room(bytes) ? try_create_segment(STEP_BYTES) : NULL;
  if (start == NULL) return NULL;

  volatile bool is_extended = false;
  PG_TRY();
  { is_extended = extend(start, bytes); }
  PG_FINALLY();
  {
    if (!is_extended) dsm_detach(start);
  }
  PG_END_TRY();
  if (!is_extended) return NULL;

  dsm_segment* whole = map_again(start);
  if (whole == NULL || dsm_segment_map_length(whole) >= bytes) return whole;
  dsm_detach(whole);
  return NULL;
}
