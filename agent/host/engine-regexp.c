/*
 * quickjs-ng's regular expressions, with \p{...} for general categories only. The tables of scripts
 * and other properties would cost 15 kB of flash. To name one is a SyntaxError.
 */
#include "libunicode.h"

#define UNKNOWN_NAME (-2)
#define unicode_script(...) UNKNOWN_NAME
#define unicode_prop(...) UNKNOWN_NAME
#define unicode_sequence_prop(...) UNKNOWN_NAME

#include "libregexp.c"
