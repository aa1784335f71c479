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
#define HEADER_SIZE (sizeof "//belay1 00000000 00000000\n" - 1)
#define SUM_START UINT32_C(0x811c9dc5)

static int bundle = -1;
static char *module_index;
static off_t modules_start;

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

/* Gives what is wrong with the file, or NULL once the index is loaded. */
static const char *check(void)
{
    char block[8192] = "";
    uint32_t size, expected;
    struct stat file;
    if (!read_at(block, HEADER_SIZE, 0) ||
        sscanf(block, "//belay1 %8" SCNx32 " %8" SCNx32, &size, &expected) != 2)
        return "it does not begin as a bundle for this program does";
    if (fstat(bundle, &file) || file.st_size < (off_t)HEADER_SIZE + size)
        return "it is cut short";
    if (file.st_size > (off_t)HEADER_SIZE + size)
        return "it is longer than it should be";

    uint32_t sum = SUM_START;
    size_t index_size = 0;
    for (size_t done = 0, count; done < size; done += count) {
        count = size - done < sizeof block ? size - done : sizeof block;
        if (!read_at(block, count, (off_t)(HEADER_SIZE + done)))
            return "it cannot be read";
        sum = add_to_sum(sum, block, count);
        const char *newline = index_size ? NULL : memchr(block, '\n', count);
        if (newline)
            index_size = done + (size_t)(newline - block) + 1;
    }
    if (sum != expected)
        return "its checksum is wrong";

    modules_start = (off_t)(HEADER_SIZE + index_size);
    module_index = calloc(index_size + 1, 1);
    return module_index && read_at(module_index, index_size, HEADER_SIZE) ? NULL
                                                                          : "it cannot be read";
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

/* Removes the "//" before each line, in place, and gives the new size. */
static size_t uncomment(char *text, size_t size)
{
    char *to = text;
    for (const char *line = text, *end = text + size; end - line > 2;) {
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        const char *next = newline ? newline + 1 : end;
        memmove(to, line + 2, (size_t)(next - line - 2));
        to += next - line - 2;
        line = next;
    }
    return (size_t)(to - text);
}

JSModuleDef *bundle_load(JSContext *ctx, const char *name, void *opaque UNUSED)
{
    char key[64];
    uint32_t offset, size, expected;
    snprintf(key, sizeof key, " %s ", name);
    const char *row = strstr(module_index, key);
    if (!row || sscanf(row, "%*s %" SCNx32 " %" SCNx32 " %" SCNx32, &offset, &size, &expected) != 3) {
        JS_ThrowReferenceError(ctx, NAME " has no module %s", name);
        return NULL;
    }

    char *text = js_malloc(ctx, (size_t)size + 1);
    if (!text)
        return NULL;
    JSValue compiled;
    if (read_at(text, size, modules_start + offset) &&
        add_to_sum(SUM_START, text, size) == expected) {
        size_t length = text[0] == '/' && text[1] == '/' ? uncomment(text, size) : size;
        text[length] = 0;
        compiled = JS_Eval(ctx, text, length, name, JS_EVAL_TYPE_MODULE | JS_EVAL_FLAG_COMPILE_ONLY);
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
