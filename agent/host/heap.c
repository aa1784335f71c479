/*
 * The engine's memory. It keeps small objects in arenas of just under a page, and one that lives
 * on would pin a whole group of them in malloc. Here each has a page that can go back alone.
 */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "host.h"

#define PAGE 4096
#define SMALLEST_ARENA (PAGE - 512)
/* Only address space until used. What does not fit is left to malloc. */
#define PAGES 4096
/* Counting references frees nearly everything, so below this the search for cycles waits for a rest. */
#define COLLECT_ABOVE (5 * 1024 * 1024)

enum { ABSENT, SPARE, TAKEN };

static uint8_t *pool;
static uint8_t states[PAGES];
/* No page below this one is free. Taking the lowest keeps what lives on together. */
static size_t lowest;
static size_t resident;

static bool in_pool(const void *block)
{
    return pool && (uintptr_t)block - (uintptr_t)pool < (uintptr_t)PAGES * PAGE;
}

static void *take_page(size_t size)
{
    if (!pool || size < SMALLEST_ARENA || size > PAGE)
        return NULL;
    while (lowest < PAGES && states[lowest] == TAKEN)
        lowest++;
    if (lowest == PAGES)
        return NULL;
    resident += states[lowest] == ABSENT;
    states[lowest] = TAKEN;
    return pool + lowest * PAGE;
}

static void *heap_malloc(void *opaque UNUSED, size_t size)
{
    void *page = take_page(size);
    return page ? page : malloc(size);
}

static void *heap_calloc(void *opaque UNUSED, size_t count, size_t size)
{
    return calloc(count, size);
}

static void heap_free(void *opaque UNUSED, void *block)
{
    if (!in_pool(block)) {
        free(block);
        return;
    }
    size_t page = (size_t)((uint8_t *)block - pool) / PAGE;
    states[page] = SPARE;
    if (page < lowest)
        lowest = page;
}

static void *heap_realloc(void *opaque, void *block, size_t size)
{
    if (!in_pool(block))
        return realloc(block, size);
    if (size <= PAGE)
        return block;
    void *moved = malloc(size);
    if (moved) {
        memcpy(moved, block, PAGE);
        heap_free(opaque, block);
    }
    return moved;
}

static size_t heap_size_of(const void *block)
{
    return in_pool(block) ? PAGE : malloc_usable_size((void *)block);
}

JSRuntime *heap_new_runtime(void)
{
    /* AddressSanitizer must see every block. */
#ifndef __SANITIZE_ADDRESS__
    if (sysconf(_SC_PAGESIZE) == PAGE) {
        void *space = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (space != MAP_FAILED)
            madvise(pool = space, PAGES * PAGE, MADV_NOHUGEPAGE);
    }
#endif
    static const JSMallocFunctions functions = {heap_calloc, heap_malloc, heap_free, heap_realloc,
                                                heap_size_of};
    JSRuntime *rt = JS_NewRuntime2(&functions, NULL);
    if (rt)
        JS_SetGCThreshold(rt, COLLECT_ABOVE);
    return rt;
}

NATIVE(heap_size)
{
    return JS_NewInt64(ctx, (int64_t)resident * PAGE);
}

NATIVE(trim_heap)
{
    JS_RunGC(JS_GetRuntime(ctx));
    JS_SetGCThreshold(JS_GetRuntime(ctx), COLLECT_ABOVE);
    for (size_t start = 0, end; start < PAGES; start = end + 1) {
        for (end = start; end < PAGES && states[end] == SPARE; end++)
            states[end] = ABSENT;
        if (end > start)
            madvise(pool + start * PAGE, (end - start) * PAGE, MADV_DONTNEED);
        resident -= end - start;
    }
    return JS_UNDEFINED;
}

const Native heap_natives[] = {
    {"heapSize", 0, heap_size},
    {"trimHeap", 0, trim_heap},
    {0},
};
