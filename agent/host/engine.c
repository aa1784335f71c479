/* quickjs-ng itself, and the two things that belay needs from its internals. */
#include "libunicode.h"
#include "quickjs.h"

/* Left out to save flash: Atomics, and the tables behind normalize() and localeCompare(). */
#define __STDC_NO_ATOMICS__ 1
#define unicode_normalize(...) (JS_ThrowTypeError(ctx, "no Unicode normalization"), -1)

/*
 * So is the reader of bytecode, which only Array.fromAsync and Iterator.zip need. The first word
 * of the first argument tells their call from the reader's definition, which the linker then drops.
 */
#define JS_ReadObject(first, ...) READ_OBJECT_##first, __VA_ARGS__)
#define READ_OBJECT_JSContext JS_ReadObject(JSContext
#define READ_OBJECT_ctx refuse_bytecode(ctx

static inline JSValue refuse_bytecode(JSContext *ctx, const uint8_t *code, size_t size, int flags)
{
    (void)code, (void)size, (void)flags;
    return JS_ThrowTypeError(ctx, "no built-in bytecode");
}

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
    /* An empty table gives the function's own column, where none at all would give 1. */
    js_free_rt(rt, code->pc2line_buf);
    code->pc2line_buf = js_arena_malloc(rt, 0);
    code->pc2line_len = 0;
    for (int i = 0; i < code->cpool_count; i++)
        forget_function_source(rt, code->cpool[i]);
}

void engine_forget_source(JSContext *ctx, JSModuleDef *module)
{
    forget_function_source(JS_GetRuntime(ctx), module->func_obj);
}

void engine_forget_finished(JSContext *ctx)
{
    struct list_head *link;
    list_for_each(link, &ctx->loaded_modules) {
        JSModuleDef *module = list_entry(link, JSModuleDef, link);
        if (module->status == JS_MODULE_STATUS_EVALUATED && !module->eval_has_exception)
            set_value(ctx, &module->func_obj, JS_UNDEFINED);
    }
}
