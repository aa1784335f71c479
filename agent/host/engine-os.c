/* quickjs-ng's event loop and `os` module, without workers and the serializer that they need. */
#include "cutils.h"

#undef JS_HAVE_THREADS
#define JS_HAVE_THREADS 0

#include "quickjs-libc.c"
