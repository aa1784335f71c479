/*
 * mbedtls's TLS 1.2 client. Release 3.6.6 offers RSA-PSS signatures and can check them, but then
 * refuses a server that picks one, as OpenSSL does. RFC 8446, 4.2.3 says to accept it.
 */
#include "common.h"
#include "ssl_misc.h"

#define mbedtls_ssl_sig_alg_is_supported(ssl, algorithm)                                           \
    (mbedtls_ssl_sig_alg_is_supported(ssl, algorithm) ||                                           \
     ((algorithm) >= MBEDTLS_TLS1_3_SIG_RSA_PSS_RSAE_SHA256 &&                                     \
      (algorithm) <= MBEDTLS_TLS1_3_SIG_RSA_PSS_RSAE_SHA512))

#include "ssl_tls12_client.c"
