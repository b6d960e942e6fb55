#include "bridge/objects.h"

#include <cstdio>

#include "bridge/scan.h"
#include "core/base/error.h"

using namespace roadknn;
using namespace roadknn::bridge;

RkError rk_error;

namespace {

static_assert(static_cast<int>(Fault::cannot_run) == RK_CANNOT_RUN);

// The cursor that was read last, or what it had to report when it was freed.
const RkCursor* last_cursor = nullptr;
RkCursor::Report last_report;

void remember_last_cursor() {
  if (last_cursor == nullptr) return;
  if (const RkCursor::Report report = last_cursor->report(); report.algorithm != nullptr)
    last_report = report;
}

void set_error(RkFault fault, const char* message, const char* hint = "") {
  rk_error.fault = fault;
  std::snprintf(rk_error.message, sizeof rk_error.message, "%s", message);
  std::snprintf(rk_error.hint, sizeof rk_error.hint, "%s", hint);
}

}  // namespace

void bridge::explain_exception() noexcept {
  try {
    throw;
  } catch (const stop::Stopped&) {
    set_error(RK_HOST, "");
  } catch (const Error& error) {
    set_error(static_cast<RkFault>(error.fault()), error.what(), error.hint().c_str());
  } catch (const std::bad_alloc&) {
    set_error(RK_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    set_error(RK_INTERNAL, error.what());
  } catch (...) {
    set_error(RK_INTERNAL, "unknown exception");
  }
}

void rk_free(void* object) noexcept {
  if (object == nullptr) return;
  static_cast<RkObject*>(object)->retire();
  delete static_cast<RkObject*>(object);
}

void RkCursor::retire() noexcept {
  if (last_cursor != this) return;
  remember_last_cursor();
  last_cursor = nullptr;
}

void RkCursor::note_reading() const noexcept {
  if (last_cursor != this) remember_last_cursor();
  last_cursor = this;
}

bool rk_next(RkCursor* cursor, RkValue row[RK_MOST_COLUMNS], bool* found) noexcept {
  cursor->note_reading();
  return guard([&] { *found = cursor->next(RowWriter(row)); });
}

bool rk_write_deferred(const RkValue* value, void* to, size_t* size) noexcept {
  const auto& deferred = *static_cast<const Deferred*>(value->bytes);
  return guard([&] { *size = deferred.write(static_cast<std::byte*>(to)); });
}

void rk_forget_last_search() noexcept {
  last_cursor = nullptr;
  last_report = {};
}

RkSearchReport rk_last_search() noexcept {
  remember_last_cursor();
  const Counters& counters = last_report.counters;
  return {last_report.algorithm, counters.settled, counters.queue_operations, counters.queue_peak};
}
