/* Small facts from the kernel: the time, chance, and network addresses. */
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <ifaddrs.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

static int64_t nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

NATIVE(monotonic)
{
    return JS_NewInt64(ctx, nanoseconds() / 1000000);
}

NATIVE(random_fraction)
{
    static unsigned short state[3];
    static bool seeded;
    if (!seeded) {
        /* Unlike getrandom, /dev/urandom answers even before the kernel's pool is ready. */
        int fd = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
        if (fd < 0 || read(fd, state, sizeof state) != sizeof state)
            for (size_t i = 0; i < COUNT(state); i++)
                state[i] = (unsigned short)(nanoseconds() >> (8 * i));
        if (fd >= 0)
            close(fd);
        seeded = true;
    }
    return JS_NewFloat64(ctx, erand48(state));
}

/* Fit for keys: waits until the kernel's pool is ready. Up to 256 bytes never come short. */
NATIVE(entropy)
{
    uint8_t bytes[64];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return throw_errno(ctx, errno);
    return JS_NewUint8ArrayCopy(ctx, bytes, sizeof bytes);
}

static const uint8_t *address_bytes(const struct sockaddr *address, bool ipv6)
{
    const void *any = address;
    return ipv6 ? ((const struct sockaddr_in6 *)any)->sin6_addr.s6_addr
                : (const uint8_t *)&((const struct sockaddr_in *)any)->sin_addr;
}

static JSValue describe(JSContext *ctx, const struct ifaddrs *entry, bool ipv6)
{
    char text[INET6_ADDRSTRLEN] = "";
    inet_ntop(ipv6 ? AF_INET6 : AF_INET, address_bytes(entry->ifa_addr, ipv6), text, sizeof text);
    int prefix = 0;
    for (int i = 0; entry->ifa_netmask && i < (ipv6 ? 16 : 4); i++)
        prefix += __builtin_popcount(address_bytes(entry->ifa_netmask, ipv6)[i]);
    JSValue object = JS_NewObject(ctx);
    JS_SetPropertyStr(ctx, object, "device", JS_NewString(ctx, entry->ifa_name));
    JS_SetPropertyStr(ctx, object, "family", JS_NewString(ctx, ipv6 ? "ipv6" : "ipv4"));
    JS_SetPropertyStr(ctx, object, "address", JS_NewString(ctx, text));
    JS_SetPropertyStr(ctx, object, "prefix", JS_NewInt32(ctx, prefix));
    return object;
}

NATIVE(addresses)
{
    struct ifaddrs *entries;
    if (getifaddrs(&entries))
        return throw_errno(ctx, errno);
    JSValue list = JS_NewArray(ctx);
    uint32_t count = 0;
    for (const struct ifaddrs *entry = entries; entry; entry = entry->ifa_next) {
        int family = entry->ifa_addr ? entry->ifa_addr->sa_family : AF_UNSPEC;
        if (family == AF_INET || family == AF_INET6)
            JS_SetPropertyUint32(ctx, list, count++, describe(ctx, entry, family == AF_INET6));
    }
    freeifaddrs(entries);
    return list;
}

const Native system_natives[] = {
    {"monotonic", 0, monotonic},
    {"random", 0, random_fraction},
    {"entropy", 0, entropy},
    {"addresses", 0, addresses},
    {0},
};
