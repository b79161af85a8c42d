/* Where records come from: a text trace or a binary one. */
#ifndef NANDBUF_TRACES_SOURCE_H
#define NANDBUF_TRACES_SOURCE_H

#include "csim/settings.h"
#include "traces/devices.h"
#include "traces/record.h"
#include "traces/stream.h"

#include <stdlib.h>

/* What a trace's records mean, beyond their values. */
typedef struct nb_trace_traits {
    bool timed;
    uint32_t page_size; /* not 0 if the file counts in pages, which were taken to be this large */
} nb_trace_traits;

typedef struct nb_source nb_source;

/* The first member of each source's state. The stream outlives it. */
struct nb_source {
    const char *format;
    nb_trace_traits traits; /* settled by the first records */
    nb_devices devices;
    bool may_drop_times; /* set by a user who will not look at them */

    /* Gives up to NB_RECORD_BATCH records, and none at the end. It reads no line after the one
     * that brings the records to `wanted`, which is not 0. */
    nb_status (*next)(nb_source *source, nb_record *records, size_t wanted, size_t *count,
                      nb_error *error);

    /* Adds units, skipped lines and warnings. May be NULL. */
    void (*report)(const nb_source *source, nb_report *report);
};

/* Each source is one allocation. Does nothing for NULL. */
static inline void nb_source_destroy(nb_source *source) {
    if (source)
        nb_devices_release(&source->devices);
    free(source);
}

enum {
    NB_MAX_LINE_LENGTH = 1 << 16
};

nb_status nb_text_source_open(nb_stream *stream, const nb_settings *settings, nb_source **source,
                              nb_error *error);
nb_status nb_binary_source_open(nb_stream *stream, const nb_settings *settings, nb_source **source,
                                nb_error *error);

#endif
