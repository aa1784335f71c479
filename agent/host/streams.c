/* Unix, TCP and netlink sockets, and reading and writing descriptors without blocking. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "host.h"

static int connect_to(int fd, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int handle = -1;
    if (strlen(path) < sizeof address.sun_path)
        strcpy(address.sun_path, path);
    else if ((handle = open(path, O_PATH | O_CLOEXEC)) >= 0)
        snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d", handle);
    else
        return -1;
    int result = connect(fd, (struct sockaddr *)&address, sizeof address);
    if (handle >= 0)
        close_quietly(handle);
    return result;
}

NATIVE(connect_socket)
{
    char path[PATH_MAX];
    if (!get_text(ctx, path, sizeof path, argv[0]))
        return JS_EXCEPTION;
    int type = JS_ToBool(ctx, argv[1]) ? SOCK_DGRAM : SOCK_STREAM;
    int fd = socket(AF_UNIX, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return throw_errno(ctx, errno);
    if (!connect_to(fd, path))
        return JS_NewInt32(ctx, fd);
    close_quietly(fd);
    return throw_errno(ctx, errno);
}

/* Only numbers are taken, since looking a name up would block. */
NATIVE(dial)
{
    char address[64], port[8];
    if (!get_text(ctx, address, sizeof address, argv[0]) ||
        !get_text(ctx, port, sizeof port, argv[1]))
        return JS_EXCEPTION;
    struct addrinfo *peer, hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    if (getaddrinfo(address, port, &hints, &peer))
        return throw_errno(ctx, EINVAL);
    int fd = socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int error = fd < 0 || connect(fd, peer->ai_addr, peer->ai_addrlen) ? errno : 0;
    freeaddrinfo(peer);
    if (!error || error == EINPROGRESS)
        return JS_NewInt32(ctx, fd);
    if (fd >= 0)
        close_quietly(fd);
    return throw_errno(ctx, error);
}

/*
 * Connected to the kernel, so that no process can write to it. The kernel cuts a dump into
 * datagrams of 8 KiB at most, or of the size that the reader offers, so read_some loses nothing.
 */
NATIVE(ask_netlink)
{
    int32_t protocol;
    size_t size;
    const uint8_t *request;
    if (JS_ToInt32(ctx, &protocol, argv[0]) || !(request = get_bytes(ctx, &size, argv[1])))
        return JS_EXCEPTION;
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
    if (fd < 0)
        return throw_errno(ctx, errno);
    struct sockaddr kernel = {.sa_family = AF_NETLINK};
    if (!connect(fd, &kernel, sizeof kernel) && send(fd, request, size, 0) >= 0)
        return JS_NewInt32(ctx, fd);
    close_quietly(fd);
    return throw_errno(ctx, errno);
}

NATIVE(read_some)
{
    int32_t fd;
    if (JS_ToInt32(ctx, &fd, argv[0]))
        return JS_EXCEPTION;
    uint8_t bytes[16384];
    ssize_t count = read(fd, bytes, sizeof bytes);
    if (count < 0 && errno == EAGAIN)
        return JS_UNDEFINED;
    return count > 0 ? JS_NewUint8ArrayCopy(ctx, bytes, (size_t)count) : JS_NULL;
}

/*
 * The standard streams are shared with other processes, so they must not be made non-blocking.
 * But once poll finds room in a pipe, it takes PIPE_BUF bytes without waiting.
 */
NATIVE(write_some)
{
    int32_t fd, patience;
    if (JS_ToInt32(ctx, &fd, argv[0]) || JS_ToInt32(ctx, &patience, argv[2]))
        return JS_EXCEPTION;
    size_t size, done = 0;
    const uint8_t *bytes = get_bytes(ctx, &size, argv[1]);
    if (!bytes)
        return JS_EXCEPTION;
    while (done < size) {
        int ready = poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, patience);
        if (ready == 0)
            break;
        size_t piece = size - done < PIPE_BUF ? size - done : PIPE_BUF;
        ssize_t count = ready < 0 ? -1 : write(fd, bytes + done, piece);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN && patience >= 0)
            break;
        else if (errno != EINTR && errno != EAGAIN)
            return throw_errno(ctx, errno);
    }
    return JS_NewInt64(ctx, (int64_t)done);
}

NATIVE(send_datagram)
{
    int32_t fd;
    size_t size;
    const uint8_t *bytes;
    if (JS_ToInt32(ctx, &fd, argv[0]) || !(bytes = get_bytes(ctx, &size, argv[1])))
        return JS_EXCEPTION;
    return check_call(ctx, send(fd, bytes, size, MSG_DONTWAIT));
}

const Native stream_natives[] = {
    {"connect", 2, connect_socket},
    {"dial", 2, dial},
    {"netlink", 2, ask_netlink},
    {"read", 1, read_some},
    {"write", 3, write_some},
    {"send", 2, send_datagram},
    {0},
};
