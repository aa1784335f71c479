/*
 * Loads modules from belay.js, whose layout packaging/build/pack.ts describes. The file stays
 * open, so a running daemon keeps reading its own version after an upgrade has replaced it.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine.h"
#include "host.h"

#define NAME "belay.js"
#define INSTALLED "/usr/share/belay/" NAME
/* From the program's folder, in a package that is unpacked anywhere. */
#define UNPACKED "../share/belay/" NAME
#define HEADER_SIZE (sizeof "//belay2 00000000 00000000\n" - 1)
#define SUM_START UINT32_C(0x811c9dc5)

/* Where a line begins, and the checksum of all before it. */
typedef struct {
    uint32_t offset, sum;
} Mark;

static int bundle = -1;
/* One for each module, and one for the end of the last. */
static Mark *marks;
static size_t mark_count;

static uint32_t add_to_sum(uint32_t sum, const char *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum = (sum ^ (uint8_t)data[i]) * UINT32_C(0x01000193);
    return sum;
}

static bool read_at(char *data, size_t size, off_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(bundle, data + done, size - done, offset + (off_t)done);
        if (count <= 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static bool add_mark(size_t offset, uint32_t sum)
{
    enum { STEP = 256 };
    if (mark_count % STEP == 0 && !(marks = realloc(marks, (mark_count + STEP) * sizeof *marks)))
        return false;
    marks[mark_count++] = (Mark){(uint32_t)offset, sum};
    return true;
}

/* Gives what is wrong with the file, or NULL once its lines are marked. */
static const char *check(void)
{
    char block[8192] = "";
    uint32_t size, expected;
    struct stat file;
    if (!read_at(block, HEADER_SIZE, 0) ||
        sscanf(block, "//belay2 %8" SCNx32 " %8" SCNx32, &size, &expected) != 2)
        return "it does not begin as a bundle for this program does";
    if (fstat(bundle, &file) || file.st_size < (off_t)HEADER_SIZE + size)
        return "it is cut short";
    if (file.st_size > (off_t)HEADER_SIZE + size)
        return "it is longer than it should be";

    uint32_t sum = SUM_START;
    bool at_start = true;
    for (size_t done = 0, count; done < size; done += count) {
        count = size - done < sizeof block ? size - done : sizeof block;
        if (!read_at(block, count, (off_t)(HEADER_SIZE + done)))
            return "it cannot be read";
        for (size_t at = 0, next; at < count; at = next) {
            if (at_start && !add_mark(done + at, sum))
                return "it has too many lines";
            const char *newline = memchr(block + at, '\n', count - at);
            at_start = newline;
            next = newline ? (size_t)(newline - block) + 1 : count;
            sum = add_to_sum(sum, block + at, next - at);
        }
    }
    if (sum != expected)
        return "its checksum is wrong";
    return add_mark(size, sum) ? NULL : "it has too many lines";
}

/* `path` has room for PATH_MAX bytes and then `relative`. */
static bool find_from_program(char *path, const char *relative)
{
    /* Early in a boot /proc may not be mounted yet. */
    const char *started_as = (const char *)getauxval(AT_EXECFN);
    if (!realpath("/proc/self/exe", path) && !(started_as && realpath(started_as, path)))
        return false;
    strcpy(strrchr(path, '/') + 1, relative);
    return !access(path, F_OK);
}

void bundle_open(void)
{
    char near[PATH_MAX + sizeof UNPACKED];
    bool is_near = find_from_program(near, NAME) || find_from_program(near, UNPACKED);
    const char *path = is_near ? near : INSTALLED;
    bundle = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const char *fault;
    if (bundle < 0 && errno == ENOENT)
        fputs("belay: " NAME " is missing: it belongs beside the program or at " INSTALLED
              ". Reinstall belay.\n",
              stderr);
    else if (bundle < 0)
        fprintf(stderr, "belay: cannot open %s: %s\n", path, strerror(errno));
    else if ((fault = check()))
        fprintf(stderr, "belay: %s is damaged: %s. Reinstall belay.\n", path, fault);
    else
        return;
    exit(1);
}

JSModuleDef *bundle_load(JSContext *ctx, const char *name, void *opaque UNUSED)
{
    char *rest;
    size_t number = strtoul(name, &rest, 10);
    if (rest == name || *rest || number >= mark_count - 1) {
        JS_ThrowReferenceError(ctx, NAME " has no module %s", name);
        return NULL;
    }
    Mark start = marks[number], end = marks[number + 1];
    size_t size = end.offset - start.offset;

    /* So that this module takes the room. */
    engine_forget_finished(ctx);
    char *text = js_malloc(ctx, size + 1);
    if (!text)
        return NULL;
    JSValue compiled;
    if (read_at(text, size, (off_t)(HEADER_SIZE + start.offset)) &&
        add_to_sum(start.sum, text, size) == end.sum) {
        text[size] = 0;
        size_t slashes = strncmp(text, "//", 2) ? 0 : 2;
        compiled = JS_Eval(ctx, text + slashes, size - slashes, name,
                           JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
    } else {
        compiled = JS_ThrowPlainError(ctx, NAME " was overwritten while in use: restart belay");
    }
    js_free(ctx, text);
    if (JS_IsException(compiled))
        return NULL;

    /* The context holds its own reference to every module. */
    JSModuleDef *module = JS_VALUE_GET_PTR(compiled);
    engine_forget_source(ctx, module);
    JS_FreeValue(ctx, compiled);
    return module;
}
