/*
 * The command line and environment, and the line that ps shows. The kernel reads that line from
 * the memory holding the arguments, and follows it on into the environment's just behind.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host.h"

#define ROOM_VARIABLE "BELAY_ROOM_FOR_A_PROCESS_TITLE"
#define ROOM 32

/* The arguments are in [start, arguments_end), the first environment in [arguments_end, end). */
static char *start, *arguments_end, *end;
/* Copies, made before that memory is first overwritten. */
static char **arguments, **environment;
static size_t words_size;

static char *skip_adjacent(char *at, char **texts)
{
    for (; *texts == at; texts++)
        at += strlen(at) + 1;
    return at;
}

void title_prepare(int argc, char **argv)
{
    arguments = argv;
    if (argc < 1)
        return;
    start = argv[0];
    arguments_end = skip_adjacent(start, argv);
    end = skip_adjacent(arguments_end, environ);
    /* A nearly empty environment leaves no room, so start again with a longer one. */
    if (end - arguments_end < ROOM && !getenv(ROOM_VARIABLE) && !setenv(ROOM_VARIABLE, "1", 1)) {
        char *program = realpath("/proc/self/exe", NULL);
        if (program)
            execv(program, argv);
        free(program);
    }
}

static char **duplicate(char **texts)
{
    size_t count = 0;
    while (texts[count])
        count++;
    char **copy = calloc(count + 1, sizeof *copy);
    for (size_t i = 0; copy && i < count; i++) {
        if (!(copy[i] = strdup(texts[i]))) {
            free_texts(copy);
            return NULL;
        }
    }
    return copy;
}

NATIVE(set_title)
{
    char words[ROOM - 2];
    if (!get_text(ctx, words, sizeof words, argv[0]))
        return JS_EXCEPTION;
    if (!start)
        return JS_UNDEFINED;
    if (!environment) {
        char **copy = duplicate(arguments);
        if (!copy || !(environment = duplicate(environ))) {
            free_texts(copy);
            return throw_errno(ctx, ENOMEM);
        }
        arguments = copy;
        environ = environment;
    }
    /* The words go first because busybox cuts the line at the terminal's width. */
    memset(start, 0, (size_t)(end - start));
    char *at = start + snprintf(start, (size_t)(end - start), "%s:", words);
    words_size = strlen(start);
    for (char **argument = arguments; *argument && at < end; argument++)
        at += snprintf(at, (size_t)(end - at), " %s", *argument);
    return JS_UNDEFINED;
}

void title_withdraw(void)
{
    if (words_size)
        memset(start, ' ', words_size);
}

NATIVE(get_arguments)
{
    JSValue list = JS_NewArray(ctx);
    for (uint32_t i = 0; arguments[i]; i++)
        JS_SetPropertyUint32(ctx, list, i, new_bytes(ctx, arguments[i]));
    return list;
}

NATIVE(get_variable)
{
    char name[256];
    if (!get_text(ctx, name, sizeof name, argv[0]))
        return JS_EXCEPTION;
    const char *value = getenv(name);
    return value ? new_bytes(ctx, value) : JS_UNDEFINED;
}

NATIVE(get_environment)
{
    JSValue all = JS_NewArray(ctx);
    for (uint32_t i = 0; environ[i]; i++)
        JS_SetPropertyUint32(ctx, all, i, new_bytes(ctx, environ[i]));
    return all;
}

const Native title_natives[] = {
    {"setTitle", 1, set_title},
    {"argv", 0, get_arguments},
    {"getenv", 1, get_variable},
    {"environ", 0, get_environment},
    {0},
};
