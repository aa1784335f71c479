/* Checksums that cost an interpreter a hundred times more. */
#include "host.h"

/* There when libcurl's TLS library is mbedtls, as it is on OpenWrt by default. It cannot fail. */
extern int mbedtls_md5(const unsigned char *data, size_t size, unsigned char digest[16])
    __attribute__((weak));

NATIVE(md5)
{
    size_t size;
    const uint8_t *bytes = get_bytes(ctx, &size, argv[0]);
    if (!bytes)
        return JS_EXCEPTION;
    if (!mbedtls_md5)
        return JS_UNDEFINED;
    uint8_t digest[16];
    mbedtls_md5(bytes, size, digest);
    return JS_NewUint8ArrayCopy(ctx, digest, sizeof digest);
}

NATIVE(crc32)
{
    size_t size;
    const uint8_t *bytes = get_bytes(ctx, &size, argv[0]);
    if (!bytes)
        return JS_EXCEPTION;
    uint32_t table[256], crc = UINT32_MAX;
    for (uint32_t byte = 0; byte < COUNT(table); byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? UINT32_C(0xedb88320) : 0);
    }
    for (size_t i = 0; i < size; i++)
        crc = table[(crc ^ bytes[i]) & 0xff] ^ crc >> 8;
    return JS_NewInt64(ctx, (uint32_t)~crc);
}

const Native checksum_natives[] = {
    {"md5", 1, md5},
    {"crc32", 1, crc32},
    {0},
};
