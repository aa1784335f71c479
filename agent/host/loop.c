/* Keeps the engine's event loop running through errors and signals, until exit() is called. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"
#include "quickjs-libc.h"

static JSValue on_exception, on_rejection;
static bool watched;

static void notify(JSContext *ctx, JSValueConst handler, int count, JSValueConst *args)
{
    JSValue result = JS_Call(ctx, handler, JS_UNDEFINED, count, args);
    if (JS_IsException(result))
        js_std_dump_error(ctx);
    JS_FreeValue(ctx, result);
}

static void track_rejection(JSContext *ctx, JSValueConst promise, JSValueConst reason,
                            bool handled, void *opaque UNUSED)
{
    notify(ctx, on_rejection, 3, (JSValueConst[]){promise, reason, JS_NewBool(ctx, handled)});
}

NATIVE(watch_errors)
{
    on_exception = JS_DupValue(ctx, argv[0]);
    on_rejection = JS_DupValue(ctx, argv[1]);
    watched = true;
    JS_SetHostPromiseRejectionTracker(JS_GetRuntime(ctx), track_rejection, NULL);
    return JS_UNDEFINED;
}

NATIVE(exit_now)
{
    int32_t code;
    if (JS_ToInt32(ctx, &code, argv[0]))
        return JS_EXCEPTION;
    exit(code);
}

static bool start(JSContext *ctx)
{
    JSModuleDef *entry = bundle_load(ctx, "0", NULL);
    if (!entry)
        return false;
    JSValue done = JS_EvalFunction(ctx, JS_DupValue(ctx, JS_MKPTR(JS_TAG_MODULE, entry)));
    if (JS_PromiseState(ctx, done) == JS_PROMISE_REJECTED)
        JS_Throw(ctx, JS_PromiseResult(ctx, done));
    JS_FreeValue(ctx, done);
    return !JS_HasException(ctx);
}

void loop_run(JSContext *ctx)
{
    if (!start(ctx)) {
        fputs("belay: belay.js cannot start: ", stderr);
        js_std_dump_error(ctx);
        return;
    }
    /* js_std_loop returns when a callback throws, a signal breaks its wait, or no work is left. */
    for (;;) {
        errno = 0;
        if (!js_std_loop(ctx)) {
            if (errno == EINTR || errno == ENOMEM)
                continue;
            fputs("belay: stopped, as the command waits for something that cannot happen\n", stderr);
            return;
        }
        if (!watched) {
            js_std_dump_error(ctx);
            return;
        }
        JSValue error = JS_GetException(ctx);
        notify(ctx, on_exception, 1, (JSValueConst[]){error});
        JS_FreeValue(ctx, error);
    }
}

const Native loop_natives[] = {
    {"watchErrors", 2, watch_errors},
    {"exit", 1, exit_now},
    {0},
};
