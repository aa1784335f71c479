/*
 * The engine's memory. It keeps small objects in arenas of just under a page, and one that lives
 * on would pin a whole group of them in malloc. Here each has a page that can go back alone.
 * Larger blocks take runs of those pages: musl would map, fault in and unmap each one afresh.
 */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine.h"
#include "host.h"

#define PAGE 4096
#define SMALLEST_ARENA (PAGE - 512)
/* Only address space until used. What does not fit is left to malloc. */
#define PAGES 4096
#define LONGEST_RUN 64
/* Counting references frees nearly everything, so below this the search for cycles waits for a rest. */
#define COLLECT_ABOVE (5 * 1024 * 1024)

enum { ABSENT, SPARE, TAKEN };

static uint8_t *pool;
static uint8_t states[PAGES];
/* In pages, of the block that starts at each. */
static uint8_t lengths[PAGES];
/* No page below this one is free. Taking the lowest keeps what lives on together. */
static size_t lowest;
static size_t resident;
static size_t taken;

static bool in_pool(const void *block)
{
    return pool && (uintptr_t)block - (uintptr_t)pool < (uintptr_t)PAGES * PAGE;
}

static size_t pages_for(size_t size)
{
    return (size + PAGE - 1) / PAGE;
}

static size_t page_of(const void *block)
{
    return (size_t)((const uint8_t *)block - pool) / PAGE;
}

/* The lowest run of free pages that holds `size` bytes, or NULL if malloc is to serve them. */
static void *take_pages(size_t size, bool zeroed)
{
    if (!pool || size < SMALLEST_ARENA || size > LONGEST_RUN * PAGE)
        return NULL;
    while (lowest < PAGES && states[lowest] == TAKEN)
        lowest++;
    size_t count = pages_for(size), start = lowest;
    for (size_t end = start; end - start < count; end++) {
        if (end == PAGES)
            return NULL;
        if (states[end] == TAKEN)
            start = end + 1;
    }
    for (size_t page = start; page < start + count; page++) {
        if (states[page] == ABSENT)
            resident++;
        else if (zeroed)
            memset(pool + page * PAGE, 0, PAGE);
        states[page] = TAKEN;
    }
    lengths[start] = (uint8_t)count;
    taken += count;
    return pool + start * PAGE;
}

/* Frees all but the first `kept` pages of a block. */
static void shorten(void *block, size_t kept)
{
    size_t start = page_of(block);
    memset(states + start + kept, SPARE, lengths[start] - kept);
    taken -= lengths[start] - kept;
    lengths[start] = (uint8_t)kept;
    if (start + kept < lowest)
        lowest = start + kept;
}

static void *heap_malloc(void *opaque UNUSED, size_t size)
{
    void *pages = take_pages(size, false);
    return pages ? pages : malloc(size);
}

static void *heap_calloc(void *opaque UNUSED, size_t count, size_t size)
{
    size_t total;
    void *pages = __builtin_mul_overflow(count, size, &total) ? NULL : take_pages(total, true);
    return pages ? pages : calloc(count, size);
}

static void heap_free(void *opaque UNUSED, void *block)
{
    if (in_pool(block))
        shorten(block, 0);
    else
        free(block);
}

static size_t heap_size_of(const void *block)
{
    return in_pool(block) ? lengths[page_of(block)] * PAGE : malloc_usable_size((void *)block);
}

static void *heap_realloc(void *opaque, void *block, size_t size)
{
    size_t had = heap_size_of(block);
    if (in_pool(block) && size <= had) {
        shorten(block, size ? pages_for(size) : 1);
        return block;
    }
    void *moved = take_pages(size, false);
    if (!moved && !in_pool(block))
        return realloc(block, size);
    if (!moved && !(moved = malloc(size)))
        return NULL;
    if (block)
        memcpy(moved, block, had < size ? had : size);
    heap_free(opaque, block);
    return moved;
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

NATIVE(heap_used)
{
    return JS_NewInt64(ctx, (int64_t)taken * PAGE);
}

NATIVE(trim_heap)
{
    if (JS_ToBool(ctx, argv[0]) > 0) {
        engine_forget_finished(ctx);
        JS_RunGC(JS_GetRuntime(ctx));
        JS_SetGCThreshold(JS_GetRuntime(ctx), COLLECT_ABOVE);
    }
    for (size_t start = 0, end; start < PAGES; start = end + 1) {
        end = start;
        while (end < PAGES && states[end] == SPARE)
            end++;
        /* Only a page that has really gone back will read as zeros. */
        if (end == start || madvise(pool + start * PAGE, (end - start) * PAGE, MADV_DONTNEED))
            continue;
        memset(states + start, ABSENT, end - start);
        resident -= end - start;
    }
    return JS_UNDEFINED;
}

const Native heap_natives[] = {
    {"heapSize", 0, heap_size},
    {"heapUsed", 0, heap_used},
    {"trimHeap", 1, trim_heap},
    {0},
};
