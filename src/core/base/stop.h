// Cancellation. Every loop that can run long calls stop::poll(), which is one load and one branch
// until the host raises its flag. The host then deals with the event and says whether to go on, so
// a harmless interrupt neither restarts a search nor shortens its answer.
#pragma once

#include <csignal>

namespace roadknn::stop {

// Thrown to unwind the core. The host knows the reason, and reports it.
struct Stopped {};

inline const volatile std::sig_atomic_t never = 0;
inline const volatile std::sig_atomic_t* flag = &never;
inline bool (*must_stop)() = nullptr;

inline void poll() {
  if (*flag != 0 && must_stop()) [[unlikely]]
    throw Stopped{};
}

}  // namespace roadknn::stop
