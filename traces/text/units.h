/* Notices units that are probably wrong, from a block trace's first requests. A wrong unit parses
 * cleanly, but sequential requests then miss each other by a fixed factor. */
#ifndef NANDBUF_TRACES_TEXT_UNITS_H
#define NANDBUF_TRACES_TEXT_UNITS_H

#include "traces/record.h"

/* Start from `{0}`. */
typedef struct nb_unit_evidence {
    nb_record last;
    uint64_t requests;
    uint64_t adjacent;
    uint64_t off_by[3];
} nb_unit_evidence;

/* Tells whether further records would be looked at. */
bool nb_units_want_more(const nb_unit_evidence *evidence);

void nb_units_observe(nb_unit_evidence *evidence, const nb_record *records, size_t count);

/* `size_unit` is the one in use. */
void nb_units_check_sizes(const nb_unit_evidence *evidence, const char *name, uint64_t size_unit,
                          nb_report *report);
void nb_units_check_times(const nb_unit_evidence *evidence, const char *name, nb_report *report);

#endif
