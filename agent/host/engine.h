#pragma once

#include "quickjs.h"

/*
 * Frees the text that the engine keeps for Function.prototype.toString: one copy for each level
 * of nesting. Call it after compiling and before running. Stack traces are not affected.
 */
void engine_forget_source(JSContext *ctx, JSModuleDef *module);
