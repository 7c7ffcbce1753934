/* The program's settings of the C library's allocator. The library leaves those to its caller. */
#ifndef MILL_CLI_HEAP_H
#define MILL_CLI_HEAP_H

/* Solvers free and allocate their arrays again and again, and fresh pages cost more than filling them, above
 * all in a virtual machine. This keeps freed memory, and asks for huge pages. It does nothing without glibc.
 */
void mill_heap_prepare(void);

#endif
