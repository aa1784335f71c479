/* UTF-8 as the Encoding Standard defines it. The engine's own conversions let surrogates pass. */
#include <stdlib.h>
#include <string.h>

#include "host.h"

static const uint8_t replacement[] = {0xef, 0xbf, 0xbd};

/* Gives the size of the multi-byte sequence, or of the part that one U+FFFD stands for. */
static size_t measure(const uint8_t *bytes, size_t available, bool *valid)
{
    uint8_t lead = bytes[0];
    size_t width = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    uint8_t low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    uint8_t high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    size_t size = 1;
    for (; size < width && size < available && bytes[size] >= low && bytes[size] <= high; size++) {
        low = 0x80;
        high = 0xbf;
    }
    *valid = size == width;
    return size;
}

/* How many bytes are ASCII for certain, taken a word at a time. The first one is. */
static size_t ascii_run(const uint8_t *bytes, size_t available)
{
    size_t size = 1;
    for (uint64_t word; size + sizeof word <= available; size += sizeof word) {
        memcpy(&word, bytes + size, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    return size;
}

NATIVE(decode)
{
    bool fatal = JS_ToBool(ctx, argv[1]);
    size_t size;
    const uint8_t *bytes = get_bytes(ctx, &size, argv[0]);
    if (!bytes)
        return JS_EXCEPTION;

    Buffer mended = {0};
    size_t copied = 0;
    bool room = true;
    for (size_t at = 0; at < size && room;) {
        bool valid = true;
        size_t step = bytes[at] < 0x80 ? ascii_run(bytes + at, size - at)
                                       : measure(bytes + at, size - at, &valid);
        if (!valid) {
            if (fatal)
                return JS_ThrowTypeError(ctx, "the data is not valid UTF-8");
            room = buffer_append(&mended, bytes + copied, at - copied) &&
                   buffer_append(&mended, replacement, sizeof replacement);
            copied = at + step;
        }
        at += step;
    }
    if (!copied)
        return JS_NewStringLen(ctx, (const char *)bytes, size);
    JSValue text = room && buffer_append(&mended, bytes + copied, size - copied)
                       ? JS_NewStringLen(ctx, (const char *)mended.data, mended.size)
                       : JS_ThrowOutOfMemory(ctx);
    free(mended.data);
    return text;
}

NATIVE(encode)
{
    size_t size;
    const char *text = JS_ToCStringLen(ctx, &size, argv[0]);
    if (!text)
        return JS_EXCEPTION;
    JSValue array = JS_NewUint8ArrayCopy(ctx, (const uint8_t *)text, size);
    JS_FreeCString(ctx, text);
    if (JS_IsException(array) || !size)
        return array;
    /* A lone surrogate comes out as ED A0..BF xx, just as long as its replacement. */
    uint8_t *bytes = JS_GetUint8Array(ctx, &size, array);
    for (uint8_t *at = bytes; (at = memchr(at, 0xed, size - (size_t)(at - bytes))); at += 3)
        if (at[1] >= 0xa0)
            memcpy(at, replacement, sizeof replacement);
    return array;
}

const Native utf8_natives[] = {
    {"decodeUtf8", 2, decode},
    {"encodeUtf8", 1, encode},
    {0},
};
