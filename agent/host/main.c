/* Starts the engine, offers it the module "belay:host", and runs the bundle. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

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
    JSContext *ctx = rt ? JS_NewContext(rt) : NULL;
    JSModuleDef *host = ctx ? JS_NewCModule(ctx, "belay:host", fill_module) : NULL;
    if (!host || JS_AddModuleExport(ctx, host, "default") < 0) {
        fputs("belay: out of memory\n", stderr);
        return 1;
    }
    js_std_init_handlers(rt);
    js_init_module_os(ctx, "qjs:os");
    JS_SetModuleLoaderFunc(rt, NULL, bundle_load, NULL);
    loop_run(ctx);
    _exit(1);
}
