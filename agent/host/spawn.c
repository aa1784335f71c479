/* Child processes. Between fork and exec only async-signal-safe calls are made. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "host.h"

#define MOST_DESCRIPTORS 65536

enum { OUT, ERR, REPORT, PIPES };

/* A group of its own with pipes, or with our streams; or a session of its own with no streams. */
typedef enum { CAPTURED, FOREGROUND, DETACHED } Manner;

/* The foreground child that has our terminal, and the modes that it found there. */
static pid_t borrower;
static struct termios terminal_modes;

/* A program that was killed has had no chance to leave raw mode. */
static void take_terminal_back(bool killed)
{
    sigset_t output, before;
    sigemptyset(&output);
    sigaddset(&output, SIGTTOU);
    sigprocmask(SIG_BLOCK, &output, &before);
    tcsetpgrp(STDIN_FILENO, getpgrp());
    if (killed)
        tcsetattr(STDIN_FILENO, TCSANOW, &terminal_modes);
    sigprocmask(SIG_SETMASK, &before, NULL);
    borrower = 0;
}

/* Close-on-exec is not enough: our caller's descriptors, such as its locks, may lack it. */
static void close_from(int first)
{
#ifdef SYS_close_range
    if (!syscall(SYS_close_range, first, ~0U, 0))
        return;
#endif
    struct rlimit limit;
    bool known = !getrlimit(RLIMIT_NOFILE, &limit) && limit.rlim_cur < MOST_DESCRIPTORS;
    for (int fd = first; fd < (known ? (int)limit.rlim_cur : MOST_DESCRIPTORS); fd++)
        close(fd);
}

/* The child must never run our signal handlers: they would wake the parent's loop. */
static pid_t fork_clean(Manner manner, bool shielded)
{
    bool lend = manner == FOREGROUND && tcgetpgrp(STDIN_FILENO) == getpgrp() &&
                !tcgetattr(STDIN_FILENO, &terminal_modes);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    pid_t pid = fork();
    if (pid == 0) {
        title_withdraw();
        if (manner == DETACHED)
            setsid();
        else
            setpgid(0, 0);
        if (lend)
            tcsetpgrp(STDIN_FILENO, getpid());
        /* Ignoring a signal discards it, should one meant for the daemon have found us by title. */
        signal(SIGUSR1, SIG_IGN);
        signals_reset();
        if (shielded)
            signal(SIGUSR1, SIG_IGN);
        /* No shell knows this group, so none could resume it after Ctrl-Z. */
        if (lend)
            signal(SIGTSTP, SIG_IGN);
    } else {
        if (lend && pid > 0)
            borrower = pid;
        sigprocmask(SIG_SETMASK, &before, NULL);
    }
    return pid;
}

static bool connect_streams(Manner manner, int pipes[PIPES][2])
{
    if (manner == FOREGROUND)
        return true;
    int null = open("/dev/null", O_RDWR);
    return null >= 0 && dup2(null, STDIN_FILENO) >= 0 &&
           dup2(manner == CAPTURED ? pipes[OUT][1] : null, STDOUT_FILENO) >= 0 &&
           dup2(manner == CAPTURED ? pipes[ERR][1] : null, STDERR_FILENO) >= 0;
}

/* `args` has a spare slot before the program's own arguments. */
static void become(char *path, char **args, char **environment, Manner manner, int pipes[PIPES][2])
{
    int report = pipes[REPORT][1];
    if (connect_streams(manner, pipes) && dup3(report, 3, O_CLOEXEC) >= 0) {
        report = 3;
        close_from(4);
        execve(path, args + 1, environment);
        /* Hooks are often saved without a "#!" line, and a shell runs those too. */
        if (errno == ENOEXEC) {
            args[0] = "sh";
            args[1] = path;
            execve("/bin/sh", args, environment);
        }
    }
    int number = errno;
    ssize_t written UNUSED = write(report, &number, sizeof number);
    _exit(127);
}

static JSValue start(JSContext *ctx, char *path, char **args, char **environment, Manner manner,
                     bool shielded)
{
    int pipes[PIPES][2], opened = 0;
    while (opened < PIPES && !pipe2(pipes[opened], O_CLOEXEC))
        opened++;
    pid_t pid = opened == PIPES ? fork_clean(manner, shielded) : -1;
    if (pid == 0)
        become(path, args, environment, manner, pipes);

    int failure = pid < 0 ? errno : 0;
    for (int i = 0; i < opened; i++)
        close(pipes[i][1]);
    /* A successful exec closes this pipe with nothing written. */
    if (pid > 0 && read(pipes[REPORT][0], &failure, sizeof failure) > 0) {
        waitpid(pid, NULL, 0);
        if (pid == borrower)
            take_terminal_back(false);
    }
    for (int i = 0; i < opened; i++) {
        if (failure || i == REPORT)
            close(pipes[i][0]);
        else
            fcntl(pipes[i][0], F_SETFL, O_NONBLOCK);
    }
    if (failure)
        return throw_errno(ctx, failure);
    return new_numbers(ctx, (double[]){pid, pipes[OUT][0], pipes[ERR][0]}, 3);
}

NATIVE(spawn)
{
    char path[PATH_MAX];
    int32_t manner;
    if (!get_text(ctx, path, sizeof path, argv[0]) || JS_ToInt32(ctx, &manner, argv[3]))
        return JS_EXCEPTION;
    char **args = copy_texts(ctx, argv[1]);
    char **environment = args ? copy_texts(ctx, argv[2]) : NULL;
    JSValue result = JS_EXCEPTION;
    if (environment) {
        size_t count = 0;
        while (args[count])
            count++;
        char **shifted = calloc(count + 3, sizeof *shifted);
        for (size_t i = 0; shifted && i < count; i++)
            shifted[i + 1] = args[i];
        bool shielded = JS_ToBool(ctx, argv[4]) > 0;
        result = shifted ? start(ctx, path, shifted, environment, (Manner)manner, shielded)
                         : throw_errno(ctx, ENOMEM);
        free(shifted);
    }
    free_texts(args);
    free_texts(environment);
    return result;
}

NATIVE(reap)
{
    int32_t pid;
    int status;
    if (JS_ToInt32(ctx, &pid, argv[0]))
        return JS_EXCEPTION;
    pid_t ended = waitpid(pid, &status, WNOHANG);
    if (ended <= 0)
        return check_call(ctx, ended);
    if (pid == borrower)
        take_terminal_back(WIFSIGNALED(status));
    return JS_NewInt32(ctx, WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status));
}

NATIVE(drain_in_background)
{
    int32_t fd;
    if (JS_ToInt32(ctx, &fd, argv[0]))
        return JS_EXCEPTION;
    pid_t pid = fork_clean(CAPTURED, true);
    if (pid != 0)
        return check_call(ctx, pid);
    char bytes[4096];
    if (!chdir("/") && dup2(fd, STDIN_FILENO) >= 0 && !fcntl(STDIN_FILENO, F_SETFL, 0)) {
        close_from(1);
        while (read(STDIN_FILENO, bytes, sizeof bytes) > 0)
            continue;
    }
    _exit(0);
}

const Native spawn_natives[] = {
    {"spawn", 5, spawn},
    {"reap", 1, reap},
    {"drainInBackground", 1, drain_in_background},
    {0},
};
