/* quickjs-ng itself, and the one thing that belay needs from its internals. */
#include "libunicode.h"

/* Left out to save flash: Atomics, and the tables behind normalize() and localeCompare(). */
#define __STDC_NO_ATOMICS__ 1
#define unicode_normalize(...) (JS_ThrowTypeError(ctx, "no Unicode normalization"), -1)

#include "quickjs.c"

#include "engine.h"

static void forget_function_source(JSRuntime *rt, JSValueConst function)
{
    if (JS_VALUE_GET_TAG(function) != JS_TAG_FUNCTION_BYTECODE)
        return;
    JSFunctionBytecode *code = JS_VALUE_GET_PTR(function);
    js_free_rt(rt, code->source);
    code->source = NULL;
    code->source_len = 0;
    for (int i = 0; i < code->cpool_count; i++)
        forget_function_source(rt, code->cpool[i]);
}

void engine_forget_source(JSContext *ctx, JSModuleDef *module)
{
    forget_function_source(JS_GetRuntime(ctx), module->func_obj);
}
