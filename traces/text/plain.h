/* The fast path for formats with columns: it turns lines into records for as long as they are
 * plain, with bare numbers, single separators, and only operations and devices that were seen
 * before. Any other line is left to the parser, which is the judge of what a line means. */
#ifndef NANDBUF_TRACES_TEXT_PLAIN_H
#define NANDBUF_TRACES_TEXT_PLAIN_H

#include "traces/record.h"
#include "traces/text/parser.h"
#include "traces/text/skeleton.h"

enum {
    NB_PLAIN_DEVICES = 1024,
    NB_PLAIN_FRACTION_DIGITS = 9
};

/* How an entry becomes a record. */
typedef struct nb_scale {
    uint64_t address_unit;
    uint64_t size_unit;
    uint64_t address_mask;
    uint64_t first_time_ns;
} nb_scale;

/* Sets the record's address and size, and tells whether they are within limits. */
static inline bool nb_scale_range(const nb_scale *scale, uint64_t address, uint64_t size,
                                  uint64_t max_size, nb_record *record) {
    if (__builtin_mul_overflow(address, scale->address_unit, &address) ||
        __builtin_mul_overflow(size, scale->size_unit, &size))
        return false;
    record->address = address & scale->address_mask;
    record->size = size;
    return size <= max_size && record->address <= ~size;
}

typedef struct nb_plain {
    const nb_parser *parser; /* NULL if no line can be plain */
    nb_scale scale;
    bool keeps_fetches;
    uint64_t fraction_ns[NB_PLAIN_FRACTION_DIGITS + 1]; /* of the last digit; 0 if not whole */
    struct nb_plain_device {
        uint64_t word;
        uint64_t number;
        uint32_t device_plus_1;
    } devices[NB_PLAIN_DEVICES];
    bool uses_skeletons;
    unsigned lines_scanned;
    nb_skeletons skeletons;
} nb_plain;

/* The lines still to read, and what was read. */
typedef struct nb_lines {
    const char *at;
    const char *end;
    uint64_t number; /* of the last line read */
    uint64_t fetches;
} nb_lines;

/* `plain` starts zeroed. The parser's layout and time unit are final. */
void nb_plain_init(nb_plain *plain, const nb_parser *parser, nb_scale scale, bool keeps_fetches);
void nb_plain_learn_device(nb_plain *plain, const nb_device_key *key, uint32_t device);

/* Fills records from `record` up to `full`, and returns where it stopped. Unless `timed`, their
 * times may be left 0. The text has the room round it that skeleton.h asks for. */
nb_record *nb_plain_parse(nb_plain *plain, nb_lines *lines, nb_record *record,
                          const nb_record *full, bool timed);

#endif
