/*
 * HTTP through libcurl. A session runs one transfer at a time and has a multi handle to itself,
 * which is where libcurl keeps connections and DNS answers. So sessions share nothing.
 */
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>

#include "host.h"

#define MOST_HEADER_BYTES 65536

typedef struct {
    CURLM *multi;
    CURL *easy;
    struct curl_slist *request_headers;
    Buffer head, body;
    size_t most_bytes;
    bool too_large;
    char error[CURL_ERROR_SIZE];
} Session;

static JSClassID session_class;

static void end_transfer(Session *session)
{
    if (session->easy) {
        curl_multi_remove_handle(session->multi, session->easy);
        curl_easy_cleanup(session->easy);
    }
    curl_slist_free_all(session->request_headers);
    free(session->head.data);
    free(session->body.data);
    *session = (Session){.multi = session->multi};
}

static void free_session(JSRuntime *rt UNUSED, JSValueConst object)
{
    Session *session = JS_GetOpaque(object, session_class);
    if (!session)
        return;
    end_transfer(session);
    curl_multi_cleanup(session->multi);
    free(session);
}

static size_t keep(Session *session, Buffer *buffer, size_t most, const char *data, size_t size)
{
    session->too_large = size > most - buffer->size;
    return !session->too_large && buffer_append(buffer, data, size) ? size : 0;
}

static size_t on_header(char *data, size_t one UNUSED, size_t size, void *opaque)
{
    Session *session = opaque;
    /* Interim replies, and a proxy's, come before the one that counts. */
    if (size >= 5 && !memcmp(data, "HTTP/", 5))
        session->head.size = 0;
    return keep(session, &session->head, MOST_HEADER_BYTES, data, size);
}

static size_t on_body(char *data, size_t one UNUSED, size_t size, void *opaque)
{
    Session *session = opaque;
    return keep(session, &session->body, session->most_bytes, data, size);
}

NATIVE(open_session)
{
    if (!session_class) {
        CURLcode code = curl_global_init(CURL_GLOBAL_DEFAULT);
        if (code)
            return JS_ThrowPlainError(ctx, "%s", curl_easy_strerror(code));
        JSRuntime *rt = JS_GetRuntime(ctx);
        JS_NewClass(rt, JS_NewClassID(rt, &session_class),
                    &(JSClassDef){.class_name = "HttpSession", .finalizer = free_session});
    }
    JSValue object = JS_NewObjectClass(ctx, session_class);
    Session *session = JS_IsException(object) ? NULL : calloc(1, sizeof *session);
    if (!session || !(session->multi = curl_multi_init())) {
        free(session);
        JS_FreeValue(ctx, object);
        return JS_ThrowOutOfMemory(ctx);
    }
    curl_multi_setopt(session->multi, CURLMOPT_MAXCONNECTS, 1L);
    JS_SetOpaque(object, session);
    return object;
}

NATIVE(close_session)
{
    free_session(JS_GetRuntime(ctx), argv[0]);
    JS_SetOpaque(argv[0], NULL);
    return JS_UNDEFINED;
}

static bool succeeded(JSContext *ctx, CURLcode code)
{
    if (code)
        JS_ThrowPlainError(ctx, "%s", curl_easy_strerror(code));
    return !code;
}

/* Undefined clears the option, which a libcurl built without it may refuse at no harm. */
static bool set_text(JSContext *ctx, CURL *easy, CURLoption option, JSValueConst value)
{
    if (JS_IsUndefined(value)) {
        curl_easy_setopt(easy, option, (char *)NULL);
        return true;
    }
    char *text = copy_text(ctx, value);
    bool set = text && succeeded(ctx, curl_easy_setopt(easy, option, text));
    free(text);
    return set;
}

static bool set_headers(JSContext *ctx, Session *session, JSValueConst value)
{
    char **lines = copy_texts(ctx, value);
    bool set = lines;
    for (char **line = lines; set && *line; line++) {
        struct curl_slist *longer = curl_slist_append(session->request_headers, *line);
        if ((set = succeeded(ctx, longer ? CURLE_OK : CURLE_OUT_OF_MEMORY)))
            session->request_headers = longer;
    }
    free_texts(lines);
    curl_easy_setopt(session->easy, CURLOPT_HTTPHEADER, session->request_headers);
    return set;
}

static bool set_body(JSContext *ctx, CURL *easy, JSValueConst value)
{
    if (JS_IsUndefined(value))
        return true;
    size_t size;
    const uint8_t *bytes = get_bytes(ctx, &size, value);
    return bytes &&
           succeeded(ctx, curl_easy_setopt(easy, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)size)) &&
           succeeded(ctx, curl_easy_setopt(easy, CURLOPT_COPYPOSTFIELDS, (const char *)bytes));
}

static bool set_trust(JSContext *ctx, CURL *easy, JSValueConst verify, JSValueConst cacert,
                      JSValueConst capath)
{
    curl_easy_setopt(easy, CURLOPT_SSL_VERIFYPEER, JS_ToBool(ctx, verify) ? 1L : 0L);
    curl_easy_setopt(easy, CURLOPT_SSL_VERIFYHOST, JS_ToBool(ctx, verify) ? 2L : 0L);
#if CURL_AT_LEAST_VERSION(7, 87, 0)
    /* The cache goes by the file's name, so it would outlive a change of its contents. */
    curl_easy_setopt(easy, CURLOPT_CA_CACHE_TIMEOUT, 0L);
#endif
    /* Giving either one replaces both of the built-in defaults. */
    return (JS_IsUndefined(cacert) && JS_IsUndefined(capath)) ||
           (set_text(ctx, easy, CURLOPT_CAINFO, cacert) &&
            set_text(ctx, easy, CURLOPT_CAPATH, capath));
}

enum {
    SESSION, URL, HEADERS, BODY, VERIFY, CACERT, CAPATH, CONNECT_MS, TOTAL_MS, MOST, HEAD, DEVICE,
    ARGUMENTS
};

NATIVE(begin)
{
    Session *session = JS_GetOpaque2(ctx, argv[SESSION], session_class);
    int32_t connect_ms, total_ms, most;
    if (!session || JS_ToInt32(ctx, &connect_ms, argv[CONNECT_MS]) ||
        JS_ToInt32(ctx, &total_ms, argv[TOTAL_MS]) || JS_ToInt32(ctx, &most, argv[MOST]))
        return JS_EXCEPTION;
    end_transfer(session);
    CURL *easy = session->easy = curl_easy_init();
    if (!easy)
        return JS_ThrowOutOfMemory(ctx);
    session->most_bytes = (size_t)most;
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
#if CURL_AT_LEAST_VERSION(7, 87, 0)
    /* Abandons a resolver thread that is stuck, rather than waiting for it. It frees itself. */
    curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
#endif
    curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, session->error);
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT_MS, (long)connect_ms);
    curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, (long)total_ms);
    curl_easy_setopt(easy, CURLOPT_MAXFILESIZE_LARGE, (curl_off_t)most);
    if (JS_ToBool(ctx, argv[HEAD]))
        curl_easy_setopt(easy, CURLOPT_NOBODY, 1L);
    curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, on_header);
    curl_easy_setopt(easy, CURLOPT_HEADERDATA, session);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, session);
    if (!set_text(ctx, easy, CURLOPT_URL, argv[URL]) || !set_headers(ctx, session, argv[HEADERS]) ||
        !set_body(ctx, easy, argv[BODY]) || !set_text(ctx, easy, CURLOPT_INTERFACE, argv[DEVICE]) ||
        !set_trust(ctx, easy, argv[VERIFY], argv[CACERT], argv[CAPATH]))
        return JS_EXCEPTION;
    CURLMcode code = curl_multi_add_handle(session->multi, easy);
    return code ? JS_ThrowPlainError(ctx, "%s", curl_multi_strerror(code)) : JS_UNDEFINED;
}

static JSValue outcome(JSContext *ctx, Session *session, CURLcode code)
{
    if (session->too_large)
        code = CURLE_FILESIZE_EXCEEDED;
    const char *detail =
        session->error[0] && !session->too_large ? session->error : curl_easy_strerror(code);
    long status = 0;
    curl_easy_getinfo(session->easy, CURLINFO_RESPONSE_CODE, &status);
    JSValue object = JS_NewObject(ctx);
    JS_SetPropertyStr(ctx, object, "code", JS_NewInt32(ctx, (int32_t)code));
    JS_SetPropertyStr(ctx, object, "detail", JS_NewString(ctx, detail));
    JS_SetPropertyStr(ctx, object, "status", JS_NewInt32(ctx, (int32_t)status));
    JS_SetPropertyStr(ctx, object, "head", buffer_take(ctx, &session->head));
    JS_SetPropertyStr(ctx, object, "body", buffer_take(ctx, &session->body));
    end_transfer(session);
    return object;
}

static JSValue members(JSContext *ctx, fd_set *set, int last)
{
    JSValue list = JS_NewArray(ctx);
    uint32_t count = 0;
    for (int fd = 0; fd <= last; fd++)
        if (FD_ISSET(fd, set))
            JS_SetPropertyUint32(ctx, list, count++, JS_NewInt32(ctx, fd));
    return list;
}

static JSValue waits(JSContext *ctx, Session *session)
{
    fd_set readable, writable, exceptional;
    FD_ZERO(&readable);
    FD_ZERO(&writable);
    FD_ZERO(&exceptional);
    int last = -1;
    long timeout = -1;
    curl_multi_fdset(session->multi, &readable, &writable, &exceptional, &last);
    curl_multi_timeout(session->multi, &timeout);
    /* With nothing to watch, libcurl asks to be called again shortly. */
    if (last < 0 && (timeout < 0 || timeout > 100))
        timeout = 100;
    JSValue object = JS_NewObject(ctx);
    JS_SetPropertyStr(ctx, object, "read", members(ctx, &readable, last));
    JS_SetPropertyStr(ctx, object, "write", members(ctx, &writable, last));
    JS_SetPropertyStr(ctx, object, "timeout", JS_NewInt64(ctx, timeout));
    return object;
}

NATIVE(step)
{
    Session *session = JS_GetOpaque2(ctx, argv[0], session_class);
    if (!session)
        return JS_EXCEPTION;
    int count;
    CURLMcode code = curl_multi_perform(session->multi, &count);
    if (code)
        return JS_ThrowPlainError(ctx, "%s", curl_multi_strerror(code));
    const CURLMsg *done = curl_multi_info_read(session->multi, &count);
    return done ? outcome(ctx, session, done->data.result) : waits(ctx, session);
}

const Native http_natives[] = {
    {"httpOpen", 0, open_session},
    {"httpBegin", ARGUMENTS, begin},
    {"httpStep", 1, step},
    {"httpClose", 1, close_session},
    {0},
};
