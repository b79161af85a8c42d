/* Turns the lines of a stream into records. */
#include "traces/source.h"
#include "traces/text/plain.h"
#include "traces/text/units.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUFFER_SIZE = 1 << 19 /* also the sample that detection sees */
};

typedef struct text_source {
    nb_source source;
    nb_stream *stream;
    const nb_settings *settings;
    nb_parser parser;
    bool skip_bad;
    bool keep_fetches;

    bool units_settled;
    nb_scale scale;
    nb_plain plain;

    uint64_t tally[NB_LINE_KINDS]; /* of each kind that is not a plain request */
    uint64_t first_foreign_line;
    nb_error first_bad;
    nb_unit_evidence evidence;

    /* After the whole lines comes the start of one more, up to `end`. */
    nb_lines lines;
    char *end;
    bool ended;
    char *buffer;
    char room[NB_SKELETON_MARGIN + BUFFER_SIZE + 2 + NB_LONG_SKELETON];
} text_source;

_Static_assert((int)NB_LINE_SLACK <= (int)NB_LONG_SKELETON, "the room must serve the parser too");

static nb_status at_line(const text_source *text, nb_status status, nb_error *error) {
    nb_error_prefix(error, "%s:%" PRIu64, nb_stream_name(text->stream), text->lines.number);
    return status;
}

static nb_status line_too_long(const text_source *text, nb_error *error) {
    nb_error_set(error, "the line is longer than the limit of %d bytes", NB_MAX_LINE_LENGTH);
    return at_line(text, NB_E_INPUT, error);
}

static nb_status refill(text_source *text, nb_error *error) {
    size_t kept = (size_t)(text->end - text->lines.at);
    memmove(text->buffer, text->lines.at, kept);
    size_t got;
    NB_TRY(nb_stream_read(text->stream, text->buffer + kept, BUFFER_SIZE - kept, &got, error));
    char *end = text->buffer + kept + got;
    text->ended = kept + got < BUFFER_SIZE;
    if (text->ended && end > text->buffer && end[-1] != '\n')
        *end++ = '\n';
    memcpy(end, "\n", 2);
    text->lines.at = text->buffer;
    text->end = end;
    /* A last CR waits, since its LF may be still to come. */
    end -= end > text->buffer && end[-1] == '\r';
    while (end > text->buffer && !nb_ends_line(end[-1]))
        end--;
    text->lines.end = end;
    if (end > text->buffer || text->ended)
        return NB_OK;
    text->lines.number++;
    return line_too_long(text, error);
}

static uint64_t unit_or(const text_source *text, const char *key, uint64_t fallback) {
    uint64_t unit = nb_settings_number(text->settings, key);
    return unit ? unit : fallback;
}

/* Waits for the first record, because a header may decide which columns there are. */
static void settle_units(text_source *text, const nb_entry *first) {
    const nb_parser *parser = &text->parser;
    const nb_text_format *format = parser->format;
    bool paged = nb_layout_has(parser, NB_COLUMN_PAGE);
    bool sized = format != &nb_csv_format || nb_layout_has(parser, NB_COLUMN_SIZE);
    uint32_t page_size = nb_settings_u32(text->settings, "nand.page_size");
    nb_scale *scale = &text->scale;
    scale->address_unit =
        unit_or(text, "trace.address_unit", paged ? page_size : format->address_unit);
    scale->size_unit =
        unit_or(text, "trace.size_unit", paged || !sized ? scale->address_unit : format->size_unit);
    scale->address_mask = ~(uint64_t)(format->aligns_addresses ? format->size_unit - 1 : 0);
    scale->first_time_ns = first->time_ns;
    nb_plain_init(&text->plain, parser, *scale, text->keep_fetches);
    if (paged && nb_settings_is_auto(text->settings, "trace.address_unit") &&
        nb_settings_is_auto(text->settings, "trace.size_unit"))
        text->source.traits.page_size = page_size;
    text->source.traits.timed = format->parse ? format->time_unit_ns && parser->time_unit_ns
                                              : nb_layout_has(parser, NB_COLUMN_TIME);

    text->units_settled = true;
}

static nb_status find_device(text_source *text, const nb_device_key *key, uint32_t *device,
                             nb_error *error) {
    nb_devices *devices = &text->source.devices;
    *device = 0;
    if (devices->count > 0 && key->length == 0 && !key->numbered)
        return NB_OK;
    nb_status status = nb_devices_find(devices, key, device, error);
    if (status != NB_OK)
        return at_line(text, status, error);
    nb_plain_learn_device(&text->plain, key, *device);
    return NB_OK;
}

/* `error` holds the cause. */
static nb_status reject_line(text_source *text, nb_error *error) {
    if (text->skip_bad && text->tally[NB_LINE_BAD]++ > 0)
        return NB_OK;
    nb_error cause = *error;
    nb_error_set(error, "%s (read as %s%s)", cause.message, text->source.format,
                 text->skip_bad ? "" : "; --skip-bad skips such lines");
    at_line(text, NB_E_INPUT, error);
    text->first_bad = *error;
    return text->skip_bad ? NB_OK : NB_E_INPUT;
}

static nb_status reject_range(text_source *text, const nb_entry *entry, nb_op op, nb_error *error) {
    if (entry->size > nb_max_size(op) / text->scale.size_unit)
        nb_error_set(error, "the size %" PRIu64 " is past the limit of %" PRIu64 " bytes",
                     entry->size, nb_max_size(op));
    else
        nb_error_set(error, "the request passes the end of a 64-bit address space");
    return reject_line(text, error);
}

/* Adds the entry as a record at `*record`, and moves that on, unless its range is bad. */
static nb_status emit(text_source *text, const nb_entry *entry, nb_op op, nb_record **record,
                      nb_error *error) {
    if (!text->units_settled)
        settle_units(text, entry);
    **record = (nb_record){.time_ns = (int64_t)(entry->time_ns - text->scale.first_time_ns),
                           .line = text->lines.number,
                           .op = op};
    if (op != NB_FLUSH &&
        !nb_scale_range(&text->scale, entry->address, entry->size, nb_max_size(op), *record))
        return reject_range(text, entry, op, error);
    return find_device(text, &entry->device, &(*record)++->device, error);
}

static nb_status take_unusual(text_source *text, nb_line_kind kind, const nb_entry *entry,
                              nb_record **record, nb_error *error) {
    if (kind == NB_LINE_BAD) {
        nb_parser_explain(&text->parser, error);
        return reject_line(text, error);
    }
    if (text->tally[kind]++ == 0 && kind == NB_LINE_FOREIGN)
        text->first_foreign_line = text->lines.number;
    if (kind == NB_LINE_FETCH && text->keep_fetches)
        return emit(text, entry, NB_READ, record, error);
    if (kind != NB_LINE_MODIFY && kind != NB_LINE_FLUSH_FIRST)
        return NB_OK;
    const nb_record *first = *record;
    bool modify = kind == NB_LINE_MODIFY;
    NB_TRY(emit(text, entry, modify ? NB_READ : NB_FLUSH, record, error));
    if (*record == first)
        return NB_OK;
    return emit(text, entry, modify ? NB_WRITE : (nb_op)entry->then, record, error);
}

static nb_status next_records(nb_source *source, nb_record *records, size_t wanted, size_t *count,
                              nb_error *error) {
    text_source *text = (text_source *)source;
    nb_record *record = records;
    const nb_record *full = records + nb_min(wanted, NB_RECORD_BATCH - 1);
    bool observing = !text->parser.format->is_memory && nb_units_want_more(&text->evidence);
    bool timed = observing || !source->may_drop_times;
    while (record < full) {
        if (text->plain.parser &&
            (record = nb_plain_parse(&text->plain, &text->lines, record, full, timed)) == full)
            break;
        const char *line = text->lines.at;
        if (line == text->lines.end) {
            if (text->ended)
                break;
            NB_TRY(refill(text, error));
            continue;
        }
        nb_entry entry;
        nb_line_kind kind = nb_parse_line(&text->parser, line, &entry, &text->lines.at);
        text->lines.number++;
        if (text->lines.at - line > NB_MAX_LINE_LENGTH)
            return line_too_long(text, error);
        if (kind <= NB_LINE_FLUSH)
            NB_TRY(emit(text, &entry, (nb_op)kind, &record, error));
        else
            NB_TRY(take_unusual(text, kind, &entry, &record, error));
    }
    *count = (size_t)(record - records);
    if (observing)
        nb_units_observe(&text->evidence, records, *count);
    return NB_OK;
}

static void report_warnings(const text_source *text, nb_report *report) {
    const char *name = nb_stream_name(text->stream);
    uint64_t bad = text->tally[NB_LINE_BAD], foreign = text->tally[NB_LINE_FOREIGN];
    if (bad > 0)
        nb_report_warn(report, "skipped %" PRIu64 " bad line%s; the first is %s", bad,
                       bad == 1 ? "" : "s", text->first_bad.message);
    if (foreign > 0)
        nb_report_warn(report,
                       "%s: skipped %" PRIu64 " line%s of other text, the first at line %" PRIu64,
                       name, foreign, foreign == 1 ? "" : "s", text->first_foreign_line);
    if (text->parser.warning)
        nb_report_warn(report, "%s: %s", name, text->parser.warning);
    if (nb_settings_is_auto(text->settings, "trace.size_unit") &&
        nb_settings_is_auto(text->settings, "trace.address_unit") && !text->source.traits.page_size)
        nb_units_check_sizes(&text->evidence, name, text->scale.size_unit, report);
    if (!text->parser.time_unit_given)
        nb_units_check_times(&text->evidence, name, report);
}

static void report_text(const nb_source *source, nb_report *report) {
    const text_source *text = (const text_source *)source;
    nb_report_count(report, "trace.fetches", text->tally[NB_LINE_FETCH] + text->lines.fetches);
    if (text->parser.action)
        nb_report_text(report, "trace.action", (char[]){text->parser.action, '\0'});
    nb_report_count(report, "trace.units.address_bytes", text->scale.address_unit);
    nb_report_count(report, "trace.units.size_bytes", text->scale.size_unit);
    nb_report_count(report, "trace.units.time_ns",
                    source->traits.timed ? text->parser.time_unit_ns : 0);
    nb_report_count(report, "trace.skipped.headings", text->tally[NB_LINE_HEADING]);
    nb_report_count(report, "trace.skipped.comments", text->tally[NB_LINE_BLANK]);
    nb_report_count(report, "trace.skipped.events", text->tally[NB_LINE_EVENT]);
    nb_report_count(report, "trace.skipped.other_text", text->tally[NB_LINE_FOREIGN]);
    nb_report_count(report, "trace.skipped.bad_lines", text->tally[NB_LINE_BAD]);
    report_warnings(text, report);
}

/* Names the files that users most often mistake for a trace. */
static nb_status refuse_containers(const text_source *text, nb_error *error) {
    static const struct {
        size_t offset;
        const char *signature;
        const char *advice;
    } containers[] = {
        {0, "PK\3\4", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
        {0, "\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"},
        {0, "\x07\x74\x61\x65", "blktrace's binary output; run it through blkparse"},
        {257, "ustar", "a tar archive; unpack it, or pipe one member from tar -xO"},
    };
    for (size_t i = 0; i < NB_COUNT_OF(containers); i++)
        if (memcmp(text->buffer + containers[i].offset, containers[i].signature,
                   strlen(containers[i].signature)) == 0)
            return NB_FAIL(error, NB_E_INPUT, "%s: this is %s", nb_stream_name(text->stream),
                           containers[i].advice);
    return NB_OK;
}

static nb_status start(text_source *text, nb_error *error) {
    nb_status status = refill(text, error);
    NB_TRY(refuse_containers(text, error));
    NB_TRY(status);
    if (strncmp(text->lines.at, "\xef\xbb\xbf", 3) == 0)
        text->lines.at += 3;
    NB_TRY(nb_detect_format(&text->parser, nb_stream_name(text->stream), text->lines.at,
                            text->lines.end, text->settings, error));
    text->source.format = text->parser.format->info.name;
    return NB_OK;
}

nb_status nb_text_source_open(nb_stream *stream, const nb_settings *settings, nb_source **source,
                              nb_error *error) {
    text_source *text = calloc(1, sizeof *text);
    if (!text)
        return NB_NO_MEMORY(error);
    text->source = (nb_source){.next = next_records, .report = report_text};
    text->stream = stream;
    text->settings = settings;
    text->skip_bad = nb_settings_on(settings, "trace.skip_bad");
    text->keep_fetches = nb_settings_on(settings, "trace.fetches");
    text->lines.at = text->end = text->buffer = text->room + NB_SKELETON_MARGIN;
    nb_status status = start(text, error);
    if (status == NB_OK)
        *source = &text->source;
    else
        free(text);
    return status;
}
