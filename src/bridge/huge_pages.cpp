// Much of a build's time goes into page faults on large new arrays, so those ask Linux for
// transparent huge pages. That is only advice, and the system's own setting has the last word.
//
// exports.map keeps these operators from the rest of the process. A string may still be allocated
// here and freed inside libstdc++, or the reverse, so they use malloc and free just as its own do.
#ifdef __linux__

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

// Not inlined, or GCC takes the pairing of malloc and delete for a mistake.
[[gnu::noinline]] void* operator new(size_t size) {
  void* block = std::malloc(size > 0 ? size : 1);
  if (block == nullptr) throw std::bad_alloc();

  // Only the huge pages that lie within the block: aligning it would fragment malloc's heap.
  constexpr size_t huge_page = size_t{2} << 20;
  void* aligned = block;
  if (size >= huge_page && std::align(huge_page, huge_page, aligned, size) != nullptr)
    madvise(aligned, size - size % huge_page, MADV_HUGEPAGE);
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, size_t) noexcept { std::free(block); }

#endif
