/*
 * Signals reach the event loop through a pipe, so one that arrives just before the loop goes to
 * sleep still wakes it. The engine's own os.signal can miss that one.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "host.h"

static const struct {
    const char *name;
    int number;
} known[] = {
    {"SIGHUP", SIGHUP},   {"SIGINT", SIGINT},   {"SIGTERM", SIGTERM}, {"SIGUSR1", SIGUSR1},
    {"SIGUSR2", SIGUSR2}, {"SIGKILL", SIGKILL}, {"SIGCHLD", SIGCHLD},
};

/* The flags carry the news and the pipe only wakes, so a full pipe loses nothing. */
static volatile sig_atomic_t arrived[COUNT(known)];
static int waker[2] = {-1, -1};

void signals_hold(void)
{
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGUSR1);
    sigaddset(&held, SIGUSR2);
    sigaddset(&held, SIGHUP);
    sigprocmask(SIG_BLOCK, &held, NULL);
    /* Let the write fail instead. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void signals_reset(void)
{
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static void note(int number)
{
    int saved = errno;
    for (size_t i = 0; i < COUNT(known); i++)
        if (known[i].number == number)
            arrived[i] = 1;
    ssize_t written UNUSED = write(waker[1], "", 1);
    errno = saved;
}

static bool get_signal(JSContext *ctx, int *number, JSValueConst value)
{
    const char *name = JS_ToCString(ctx, value);
    if (!name)
        return false;
    *number = 0;
    for (size_t i = 0; i < COUNT(known); i++)
        if (!strcmp(known[i].name, name))
            *number = known[i].number;
    JS_FreeCString(ctx, name);
    if (!*number)
        throw_errno(ctx, EINVAL);
    return *number;
}

NATIVE(catch_signal)
{
    int number;
    if (!get_signal(ctx, &number, argv[0]))
        return JS_EXCEPTION;
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    sigemptyset(&action.sa_mask);
    if ((waker[0] < 0 && pipe2(waker, O_NONBLOCK | O_CLOEXEC)) || sigaction(number, &action, NULL))
        return throw_errno(ctx, errno);
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    sigprocmask(SIG_UNBLOCK, &one, NULL);
    return JS_NewInt32(ctx, waker[0]);
}

NATIVE(take_signals)
{
    /* Emptied first: a signal that comes after this leaves a byte for the next round. */
    char bytes[64];
    while (read(waker[0], bytes, sizeof bytes) > 0)
        continue;
    JSValue names = JS_NewArray(ctx);
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT(known); i++) {
        if (arrived[i]) {
            arrived[i] = 0;
            JS_SetPropertyUint32(ctx, names, count++, JS_NewString(ctx, known[i].name));
        }
    }
    return names;
}

NATIVE(send_signal)
{
    int32_t pid;
    int number;
    if (JS_ToInt32(ctx, &pid, argv[0]) || !get_signal(ctx, &number, argv[1]))
        return JS_EXCEPTION;
    if (!kill(pid, number))
        return JS_TRUE;
    return errno == ESRCH ? JS_FALSE : throw_errno(ctx, errno);
}

const Native signal_natives[] = {
    {"catchSignal", 1, catch_signal},
    {"takeSignals", 0, take_signals},
    {"kill", 2, send_signal},
    {0},
};
