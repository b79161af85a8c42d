/* Little-endian numbers of 1 to 8 bytes, at any alignment. */
#ifndef NANDBUF_TRACES_BYTES_H
#define NANDBUF_TRACES_BYTES_H

#include <stdint.h>
#include <string.h>

static inline uint64_t nb_load(const void *bytes, size_t size) {
    uint64_t value = 0;
    memcpy(&value, bytes, size);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    value = __builtin_bswap64(value);
#endif
    return value;
}

/* Two numbers that one vector instruction works on. */
typedef uint64_t nb_pair __attribute__((vector_size(16)));

static inline nb_pair nb_load_pair(const uint8_t *bytes) {
    return (nb_pair){nb_load(bytes, 8), nb_load(bytes + 8, 8)};
}

/* Returns the end of what it stored. */
static inline uint8_t *nb_store(uint8_t *bytes, uint64_t value, size_t size) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    value = __builtin_bswap64(value);
#endif
    memcpy(bytes, &value, size);
    return bytes + size;
}

#endif
