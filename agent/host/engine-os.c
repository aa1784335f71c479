/* quickjs-ng's event loop, and the few functions of its `os` module that belay calls. */
#include "cutils.h"

#undef JS_HAVE_THREADS
#define JS_HAVE_THREADS 0

#include "quickjs-libc.c"

#include "engine.h"

static const JSCFunctionListEntry offered[] = {
    JS_CFUNC_MAGIC_DEF("setTimeout", 2, js_os_setTimeout, 0),
    JS_CFUNC_DEF("clearTimeout", 1, js_os_clearTimeout),
    JS_CFUNC_MAGIC_DEF("setReadHandler", 2, js_os_setReadHandler, 0),
    JS_CFUNC_MAGIC_DEF("setWriteHandler", 2, js_os_setReadHandler, 1),
    JS_CFUNC_DEF("close", 1, js_os_close),
    JS_CFUNC_DEF("isatty", 1, js_os_isatty),
    JS_CFUNC_DEF("getpid", 0, js_os_getpid),
    JS_CFUNC_DEF("chdir", 1, js_os_chdir),
    JS_CFUNC_DEF("getcwd", 0, js_os_getcwd),
};

static int fill_os(JSContext *ctx, JSModuleDef *module)
{
    js_get_thread_state(JS_GetRuntime(ctx))->can_js_os_poll = true;
    return JS_SetModuleExportList(ctx, module, offered, countof(offered));
}

JSModuleDef *engine_offer_os(JSContext *ctx)
{
    JSModuleDef *module = JS_NewCModule(ctx, "qjs:os", fill_os);
    return module && !JS_AddModuleExportList(ctx, module, offered, countof(offered)) ? module : NULL;
}
