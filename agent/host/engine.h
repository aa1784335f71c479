#pragma once

#include "quickjs.h"

/*
 * Frees the text that the engine keeps for Function.prototype.toString, one copy for each level
 * of nesting, and the place of each instruction. A stack trace then gives where each function
 * starts. Call it after compiling and before running.
 */
void engine_forget_source(JSContext *ctx, JSModuleDef *module);

/* Frees the top-level code of each module that has run to its end, and all that only it used. */
void engine_forget_finished(JSContext *ctx);

/* Offers the module "qjs:os", with only what native.d.ts declares. */
JSModuleDef *engine_offer_os(JSContext *ctx);
