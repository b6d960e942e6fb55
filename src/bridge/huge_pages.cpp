// Much of a build's time goes into page faults on large new arrays, so those ask Linux for
// transparent huge pages. That is only advice, and the system's own setting has the last word.
//
// exports.map keeps these operators from the rest of the process. A string may still be allocated
// here and freed inside libstdc++, or the reverse, so they use malloc and free just as its own do.
#ifdef __linux__

#include <sys/mman.h>

#include <cstdlib>
#include <new>

// Not inlined, or GCC takes the pairing of malloc and delete for a mistake.
[[gnu::noinline]] void* operator new(size_t size) {
  constexpr size_t huge_page = size_t{2} << 20;
  void* block = nullptr;
  if (size < huge_page)
    block = std::malloc(size > 0 ? size : 1);
  else if (posix_memalign(&block, huge_page, size) == 0)
    madvise(block, size, MADV_HUGEPAGE);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, size_t) noexcept { std::free(block); }

#endif
