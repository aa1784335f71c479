/* What the host's files share. native.d.ts documents every function that JavaScript sees. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "quickjs.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define UNUSED __attribute__((unused))

/* Defines a function for JavaScript. The engine pads argv to the length that the table gives. */
#define NATIVE(name) \
    static JSValue name(JSContext *ctx UNUSED, JSValueConst self UNUSED, int argc UNUSED, \
                        JSValueConst *argv UNUSED)

/* One file's share of the module "belay:host". A row of zeros ends the table. */
typedef struct {
    const char *name;
    int length;
    JSCFunction *function;
} Native;

extern const Native checksum_natives[], file_natives[], heap_natives[], http_natives[],
    loop_natives[], signal_natives[], spawn_natives[], stream_natives[], system_natives[],
    title_natives[], utf8_natives[];

/* values.c. Those that return a pointer or a bool have thrown when they give NULL or false. */

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} Buffer;

JSValue throw_errno(JSContext *ctx, int number);
/* Undefined for a system call's success, or the error in errno. */
JSValue check_call(JSContext *ctx, long result);
const uint8_t *get_bytes(JSContext *ctx, size_t *size, JSValueConst value);
/* Copies bytes into a C string, refusing a NUL among them. */
bool get_text(JSContext *ctx, char *text, size_t capacity, JSValueConst value);
/* The same in new memory, for free(). */
char *copy_text(JSContext *ctx, JSValueConst value);
/* An array of byte strings, ended by NULL, for free_texts(). */
char **copy_texts(JSContext *ctx, JSValueConst array);
void free_texts(char **texts);
JSValue new_bytes(JSContext *ctx, const char *text);
JSValue new_numbers(JSContext *ctx, const double *numbers, size_t count);
/* These two do not throw: false means that memory ran out. */
bool buffer_reserve(Buffer *buffer, size_t more);
bool buffer_append(Buffer *buffer, const void *data, size_t size);
/* Turns the buffer into a Uint8Array without copying, and leaves it empty. */
JSValue buffer_take(JSContext *ctx, Buffer *buffer);
/* Closes the descriptor and leaves errno as it was. */
void close_quietly(int fd);

/* bundle.c */

/* Finds and checks belay.js, or says what is wrong and exits. */
void bundle_open(void);
JSModuleDef *bundle_load(JSContext *ctx, const char *name, void *opaque);

/* heap.c */

JSRuntime *heap_new_runtime(void);

/* loop.c */

/* Runs the bundle until it calls exit(); returns only on failure. */
void loop_run(JSContext *ctx);

/* signals.c */

void signals_hold(void);
/* For a forked child: nothing blocked, caught or ignored. */
void signals_reset(void);

/* title.c */

void title_prepare(int argc, char **argv);
void title_withdraw(void);
