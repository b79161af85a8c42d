#include "traces/text/units.h"

#include <inttypes.h>

enum {
    OBSERVED_REQUESTS = 1 << 16,
    LEAST_EVIDENCE = 16,
    LEAST_MEAN_GAP_NS = 200
};

/* The distance to the next request, as a multiple of the size. */
static const struct factor {
    uint64_t times;
    uint64_t over;
} factors[] = {{8, 1}, {NB_SECTOR_SIZE, 1}, {1, NB_SECTOR_SIZE}};

bool nb_units_want_more(const nb_unit_evidence *evidence) {
    return evidence->requests < OBSERVED_REQUESTS;
}

void nb_units_observe(nb_unit_evidence *evidence, const nb_record *records, size_t count) {
    for (size_t i = 0; i < count && nb_units_want_more(evidence); i++) {
        const nb_record *record = &records[i];
        const nb_record *last = &evidence->last;
        if (!nb_is_transfer(record->op))
            continue;
        uint64_t gap = record->address - last->address;
        if (last->size > 0 && record->device == last->device && gap <= UINT32_MAX) {
            evidence->adjacent += gap == last->size;
            for (size_t f = 0; f < NB_COUNT_OF(factors); f++)
                evidence->off_by[f] += gap * factors[f].over == last->size * factors[f].times;
        }
        evidence->last = *record;
        evidence->requests++;
    }
}

void nb_units_check_sizes(const nb_unit_evidence *evidence, const char *name, uint64_t size_unit,
                          nb_report *report) {
    for (size_t f = 0; f < NB_COUNT_OF(factors); f++) {
        uint64_t pairs = evidence->off_by[f];
        if (pairs < LEAST_EVIDENCE || pairs < evidence->requests / 50 ||
            pairs < 4 * evidence->adjacent)
            continue;
        uint64_t likely = size_unit * factors[f].times / factors[f].over;
        nb_report_warn(report,
                       "%s: the units look wrong: %" PRIu64
                       " requests would follow on from the one "
                       "before with %s %" PRIu64 "%s, and only %" PRIu64 " do now",
                       name, pairs, likely ? "--size-unit" : "--address-unit",
                       likely ? likely : NB_SECTOR_SIZE,
                       likely && f > 0 ? " (or another --address-unit)" : "", evidence->adjacent);
    }
}

void nb_units_check_times(const nb_unit_evidence *evidence, const char *name, nb_report *report) {
    int64_t elapsed_ns = evidence->last.time_ns;
    if (evidence->requests >= LEAST_EVIDENCE && elapsed_ns > 0 &&
        (uint64_t)elapsed_ns < evidence->requests * LEAST_MEAN_GAP_NS)
        nb_report_warn(report,
                       "%s: the time unit looks wrong: %" PRIu64 " requests arrive within %" PRId64
                       " ns; --time-unit sets it",
                       name, evidence->requests, elapsed_ns);
}
