/* Starts the engine, offers it the module "belay:host", and runs the bundle. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "engine.h"
#include "host.h"
#include "quickjs-libc.h"

static const Native *const capabilities[] = {
    checksum_natives, file_natives,   heap_natives,   http_natives,  loop_natives, signal_natives,
    spawn_natives,    stream_natives, system_natives, title_natives, utf8_natives,
};

static int fill_module(JSContext *ctx, JSModuleDef *module)
{
    JSValue host = JS_NewObject(ctx);
    for (size_t i = 0; i < COUNT(capabilities); i++)
        for (const Native *row = capabilities[i]; row->name; row++)
            JS_SetPropertyStr(ctx, host, row->name,
                              JS_NewCFunction(ctx, row->function, row->name, row->length));
    return JS_SetModuleExport(ctx, module, "default", host);
}

/* The language without Proxy, WeakRef, FinalizationRegistry and `performance`, to save flash. */
static JSContext *new_context(JSRuntime *rt)
{
    static int (*const intrinsics[])(JSContext *) = {
        JS_AddIntrinsicBaseObjects, JS_AddIntrinsicDate,    JS_AddIntrinsicEval,
        JS_AddIntrinsicRegExp,      JS_AddIntrinsicJSON,    JS_AddIntrinsicMapSet,
        JS_AddIntrinsicTypedArrays, JS_AddIntrinsicPromise, JS_AddIntrinsicAToB,
    };
    JSContext *ctx = JS_NewContextRaw(rt);
    for (size_t i = 0; ctx && i < COUNT(intrinsics); i++)
        if (intrinsics[i](ctx))
            return NULL;
    return ctx;
}

/* Otherwise the first file opened would take a closed stream's number, and receive its output. */
static void fill_standard_streams(void)
{
    int fd;
    do
        fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

int main(int argc, char **argv)
{
    signals_hold();
    title_prepare(argc, argv);
    fill_standard_streams();
    bundle_open();

    JSRuntime *rt = heap_new_runtime();
    JSContext *ctx = rt ? new_context(rt) : NULL;
    JSModuleDef *host = ctx ? JS_NewCModule(ctx, "belay:host", fill_module) : NULL;
    if (!host || JS_AddModuleExport(ctx, host, "default") < 0 || !engine_offer_os(ctx)) {
        fputs("belay: out of memory\n", stderr);
        return 1;
    }
    js_std_init_handlers(rt);
    JS_SetModuleLoaderFunc(rt, NULL, bundle_load, NULL);
    loop_run(ctx);
    _exit(1);
}
