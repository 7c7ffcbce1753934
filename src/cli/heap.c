#define _DEFAULT_SOURCE /* NOLINT: for madvise and sbrk */
#include "cli/heap.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

/* Bytes. Address space that is never used costs nothing. */
enum { HUGE_PAGE = 2 << 20, LARGEST_ON_HEAP = 32 << 20, RESERVE = 64 << 20 };

void mill_heap_prepare(void) {
  mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP);
  mallopt(M_TRIM_THRESHOLD, 2 * RESERVE);
  mallopt(M_TOP_PAD, RESERVE);
  char *start = sbrk(0);
  void *volatile growth = malloc(HUGE_PAGE);
  char *end = sbrk(0);
  const size_t before_huge_page = HUGE_PAGE - (uintptr_t)growth % HUGE_PAGE;
  free(growth);
  mallopt(M_TOP_PAD, HUGE_PAGE);
  start += HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
  if (end <= start) return;
  madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
  /* What lies before the first huge page is set aside. */
  static void *volatile set_aside;
  set_aside = malloc(before_huge_page);
  (void)set_aside;
}
#else
void mill_heap_prepare(void) {}
#endif
