#include "traces/block_cache.h"

enum {
    PLACE_BITS = 18,
    PLACES = 1 << PLACE_BITS
};

/* All that can be worked out once for the records of one shape. */
typedef struct plan {
    uint64_t first_key;
    uint64_t room; /* a record fits if it starts fewer bytes than this into its block */
    uint32_t size;
    nb_op op;
    uint64_t padding; /* to a power of two */
} plan;

struct nb_block_cache {
    plan plans[NB_CHUNK_RECORDS];
    uint64_t block_size; /* 1 if it is no power of two: nothing is cached */
    uint64_t folder;

    /* Direct-mapped. Only the parts that are used take memory. */
    uint64_t keys[PLACES];
    uint64_t packed_addresses[PLACES];
};

nb_block_cache *nb_block_cache_create(const nb_footprint *footprint) {
    nb_block_cache *cache = calloc(1, sizeof *cache);
    if (cache) {
        unsigned shift = footprint->shift <= 32 ? footprint->shift : 0;
        cache->block_size = UINT64_C(1) << shift;
        cache->folder = (UINT64_MAX >> shift) / (PLACES - 1);
    }
    return cache;
}

static bool has_keys(const nb_block_cache *cache, uint32_t device) {
    return device + 1 < cache->block_size;
}

/* The low bits hold the device plus 1, so no key is 0. Each device is also moved on by a step, so
 * that they start at different places. */
static uint64_t key_of(const nb_block_cache *cache, uint32_t device, uint64_t block_address) {
    return block_address + device * (0x3779b1 * cache->block_size + 1) + 1;
}

/* Nearly the block's number modulo PLACES - 1: neighbours stay together, and blocks at any
 * power-of-two stride stay apart. */
static inline size_t place_of(uint64_t key, uint64_t folder) {
    return (size_t)(key * folder >> (64 - PLACE_BITS));
}

void nb_block_cache_put(nb_block_cache *cache, uint32_t device, uint64_t block,
                        uint64_t packed_address) {
    if (!has_keys(cache, device))
        return;
    uint64_t key = key_of(cache, device, block * cache->block_size);
    size_t place = place_of(key, cache->folder);
    cache->keys[place] = key;
    cache->packed_addresses[place] = packed_address;
}

void nb_block_cache_begin(nb_block_cache *cache, const nb_chunk *chunk) {
    for (size_t i = 0; i < chunk->shape_count; i++) {
        const nb_shape *shape = &chunk->shapes[i];
        bool usable = has_keys(cache, shape->device) && nb_is_transfer(shape->op) &&
                      shape->size <= cache->block_size;
        cache->plans[i] = (plan){.first_key = key_of(cache, shape->device, shape->base),
                                 .room = usable ? cache->block_size - shape->size + 1 : 0,
                                 .size = (uint32_t)shape->size,
                                 .op = shape->op};
    }
}

/* `scale` is a constant in the usual case, which is why this is always inlined. */
static inline __attribute__((always_inline)) size_t map_scaled(const nb_block_cache *cache,
                                                               const nb_chunk *chunk, size_t first,
                                                               size_t most, uint64_t scale,
                                                               nb_request *restrict request) {
    const uint8_t *numbers = chunk->shape_numbers + 2 * first;
    const uint8_t *offsets = chunk->offsets + 4 * first;
    const uint64_t within_mask = cache->block_size - 1;
    const uint64_t folder = cache->folder;
    const uint64_t first_line = chunk->first_line + first;
    size_t i = 0;
    for (; i < most; i++, request++) {
        const plan *shape = &cache->plans[nb_load(numbers + 2 * i, 2)];
        uint64_t offset = nb_load(offsets + 4 * i, 4) * scale;
        uint64_t within = offset & within_mask;
        uint64_t key = shape->first_key + (offset - within);
        size_t place = place_of(key, folder);
        if (__builtin_expect(cache->keys[place] != key || within >= shape->room, 0))
            break;
        request->address = cache->packed_addresses[place] + within;
        request->line = first_line + i;
        request->size = shape->size;
        request->op = shape->op;
    }
    return i;
}

size_t nb_block_cache_map(const nb_block_cache *cache, const nb_chunk *chunk, size_t first,
                          size_t most, nb_request *requests) {
    size_t count = chunk->shift == 0 ? map_scaled(cache, chunk, first, most, 1, requests)
                                     : map_scaled(cache, chunk, first, most,
                                                  UINT64_C(1) << chunk->shift, requests);
    for (size_t i = 0; chunk->lines && i < count; i++)
        requests[i].line = nb_chunk_line(chunk, first + i);
    return count;
}
