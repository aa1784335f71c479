/* Conversions between C and JavaScript values. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host.h"

#define E(name) {name, #name}

/* Numbers differ between CPUs, so only names reach JavaScript. */
static const struct {
    int number;
    const char *name;
} errors[] = {
    E(E2BIG),        E(EACCES),     E(EAGAIN),       E(EBADF),   E(EBUSY),  E(ECHILD),
    E(ECONNREFUSED), E(ECONNRESET), E(EDQUOT),       E(EEXIST),  E(EFBIG),  E(EINTR),
    E(EINVAL),       E(EIO),        E(EISDIR),       E(ELOOP),   E(EMFILE), E(EMLINK),
    E(EMSGSIZE),     E(ENODATA),    E(ENAMETOOLONG), E(ENFILE),  E(ENODEV), E(ENOENT),
    E(ENOEXEC),      E(ENOLCK),     E(ENOMEM),       E(ENOSPC),  E(ENOSYS), E(ENOTCONN),
    E(ENOTDIR),      E(ENOTEMPTY),  E(ENOTSOCK),     E(ENOTSUP), E(ENXIO),  E(EOVERFLOW),
    E(EPERM),        E(EPIPE),      E(EPROTOTYPE),   E(EROFS),   E(ESRCH),  E(ESTALE),
    E(ETIMEDOUT),    E(ETXTBSY),    E(EXDEV),
};

JSValue throw_errno(JSContext *ctx, int number)
{
    const char *name = "EUNKNOWN";
    for (size_t i = 0; i < COUNT(errors); i++)
        if (errors[i].number == number)
            name = errors[i].name;
    JS_ThrowPlainError(ctx, "%s", strerror(number));
    JSValue error = JS_GetException(ctx);
    JS_SetPropertyStr(ctx, error, "code", JS_NewString(ctx, name));
    return JS_Throw(ctx, error);
}

JSValue check_call(JSContext *ctx, long result)
{
    return result < 0 ? throw_errno(ctx, errno) : JS_UNDEFINED;
}

const uint8_t *get_bytes(JSContext *ctx, size_t *size, JSValueConst value)
{
    const uint8_t *bytes = JS_GetUint8Array(ctx, size, value);
    return bytes || JS_HasException(ctx) ? bytes : (const uint8_t *)"";
}

bool get_text(JSContext *ctx, char *text, size_t capacity, JSValueConst value)
{
    size_t size;
    bool is_string = JS_IsString(value);
    const char *bytes =
        is_string ? JS_ToCStringLen(ctx, &size, value) : (const char *)get_bytes(ctx, &size, value);
    if (!bytes)
        return false;
    int fault = size >= capacity ? ENAMETOOLONG : memchr(bytes, 0, size) ? EINVAL : 0;
    if (fault) {
        throw_errno(ctx, fault);
    } else {
        memcpy(text, bytes, size);
        text[size] = 0;
    }
    if (is_string)
        JS_FreeCString(ctx, bytes);
    return !fault;
}

char *copy_text(JSContext *ctx, JSValueConst value)
{
    size_t size;
    if (!get_bytes(ctx, &size, value))
        return NULL;
    char *text = malloc(size + 1);
    if (!text)
        throw_errno(ctx, ENOMEM);
    else if (get_text(ctx, text, size + 1, value))
        return text;
    free(text);
    return NULL;
}

char **copy_texts(JSContext *ctx, JSValueConst array)
{
    int64_t count;
    if (JS_GetLength(ctx, array, &count))
        return NULL;
    char **texts = calloc((size_t)count + 1, sizeof *texts);
    if (!texts) {
        throw_errno(ctx, ENOMEM);
        return NULL;
    }
    for (int64_t i = 0; i < count; i++) {
        JSValue item = JS_GetPropertyInt64(ctx, array, i);
        texts[i] = copy_text(ctx, item);
        JS_FreeValue(ctx, item);
        if (!texts[i]) {
            free_texts(texts);
            return NULL;
        }
    }
    return texts;
}

void free_texts(char **texts)
{
    for (char **text = texts; text && *text; text++)
        free(*text);
    free(texts);
}

JSValue new_bytes(JSContext *ctx, const char *text)
{
    return JS_NewUint8ArrayCopy(ctx, (const uint8_t *)text, strlen(text));
}

JSValue new_numbers(JSContext *ctx, const double *numbers, size_t count)
{
    JSValue array = JS_NewArray(ctx);
    for (uint32_t i = 0; i < count && !JS_IsException(array); i++)
        JS_SetPropertyUint32(ctx, array, i, JS_NewNumber(ctx, numbers[i]));
    return array;
}

bool buffer_reserve(Buffer *buffer, size_t more)
{
    if (more <= buffer->capacity - buffer->size)
        return true;
    if (more > INT32_MAX - buffer->size)
        return false;
    size_t capacity = buffer->size + (more > buffer->size / 2 ? more : buffer->size / 2);
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool buffer_append(Buffer *buffer, const void *data, size_t size)
{
    if (!buffer_reserve(buffer, size))
        return false;
    if (size)
        memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    return true;
}

static void *resize_taken(JSRuntime *rt UNUSED, void *opaque UNUSED, void *data, size_t size)
{
    if (size)
        return realloc(data, size);
    free(data);
    return NULL;
}

JSValue buffer_take(JSContext *ctx, Buffer *buffer)
{
    Buffer taken = *buffer;
    *buffer = (Buffer){0};
    if (!taken.size) {
        free(taken.data);
        return new_bytes(ctx, "");
    }
    uint8_t *trimmed = realloc(taken.data, taken.size);
    return JS_NewUint8Array(ctx, trimmed ? trimmed : taken.data, taken.size, resize_taken, NULL,
                            false);
}

void close_quietly(int fd)
{
    int saved = errno;
    close(fd);
    errno = saved;
}
