#include "traces/text/plain.h"

#define HOT static inline __attribute__((always_inline))

enum {
    MAX_IGNORED_TEXT = 128 /* for each column; longer lines must meet the parser's limit */
};

void nb_plain_init(nb_plain *plain, const nb_parser *parser, nb_scale scale, bool keeps_fetches) {
    plain->parser =
        parser->format->parse || nb_layout_has(parser, NB_COLUMN_CODE_ADDRESS) ? NULL : parser;
    plain->scale = scale;
    plain->uses_skeletons = !nb_layout_has(parser, NB_COLUMN_HEX_ADDRESS);
    plain->keeps_fetches = keeps_fetches;
    uint64_t unit_ns = parser->time_unit_ns;
    for (size_t digits = 1; digits <= NB_PLAIN_FRACTION_DIGITS && unit_ns % 10 == 0; digits++)
        plain->fraction_ns[digits] = unit_ns /= 10;
}

static size_t device_slot(uint64_t word, uint64_t number) {
    return (size_t)((word * 0x9e3779b97f4a7c15U >> 54) + number) % NB_PLAIN_DEVICES;
}

void nb_plain_learn_device(nb_plain *plain, const nb_device_key *key, uint32_t device) {
    uint64_t word = nb_word_of((nb_field){key->text, key->length});
    if (word || key->length == 0)
        plain->devices[device_slot(word, key->number)] =
            (struct nb_plain_device){word, key->number, device + 1};
}

/* Each of these scanners returns the end of the field, or NULL if it is not plain. */

HOT const char *scan_short(const char *at, uint64_t *number) {
    const char *end = nb_scan_digits(at, number);
    return nb_has_length(at, end, 19) ? end : NULL;
}

/* Takes the first eight digits at once, with no branch on how many there are. */
HOT const char *scan_long(const char *at, uint64_t *number) {
    const uint64_t each = 0x0101010101010101U;
    uint64_t digits = nb_load(at, 8) ^ '0' * each;
    uint64_t others = ((digits + 0x76 * each) | digits) & 0x80 * each;
    unsigned count = others ? nb_lowest_bit(others) / 8 : 8;
    if (count == 0)
        return NULL;
    digits <<= 64 - 8 * count;
    digits = (digits * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ffU;
    digits = (digits * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffffU;
    *number = digits * (1 + (UINT64_C(10000) << 32)) >> 32;
    if (others)
        return at + count;
    const char *end = at + 8;
    for (; nb_digit(*end) < 10; end++)
        *number = *number * 10 + nb_digit(*end);
    return end - at <= 19 ? end : NULL;
}

HOT const char *scan_hex(const char *at, uint64_t *number) {
    if (at[0] == '0' && at[1] == 'x')
        at += 2;
    const char *end = nb_scan_hex(at, number);
    return nb_has_length(at, end, 16) ? end : NULL;
}

HOT const char *scan_time(const nb_plain *plain, const char *at, uint64_t *time_ns) {
    uint64_t number;
    if (!(at = scan_long(at, &number)))
        return NULL;
    *time_ns = number * plain->parser->time_unit_ns;
    if (*at != '.')
        return at;
    const char *end = scan_long(++at, &number);
    if (!end || end - at > NB_PLAIN_FRACTION_DIGITS || !plain->fraction_ns[end - at])
        return NULL;
    *time_ns += number * plain->fraction_ns[end - at];
    return end;
}

HOT const char *scan_text(const char *at, char separator) {
    const char *end = nb_scan_text(at, separator);
    return nb_has_length(at, end, MAX_IGNORED_TEXT) ? end : NULL;
}

HOT const char *scan_word(const char *at, char separator, uint64_t *word) {
    const char *end = nb_scan_text(at, separator);
    *word = nb_word_of((nb_field){at, (size_t)(end - at)});
    return *word ? end : NULL;
}

HOT const char *scan_field(const nb_plain *plain, const char *at, nb_role role, char separator,
                           nb_line_values *line) {
    uint64_t unused;
    switch (role) {
    case NB_COLUMN_ADDRESS:
    case NB_COLUMN_PAGE:
        return scan_long(at, &line->address);
    case NB_COLUMN_HEX_ADDRESS:
        return scan_hex(at, &line->address);
    case NB_COLUMN_SIZE:
        return scan_long(at, &line->size);
    case NB_COLUMN_TIME:
        return scan_time(plain, at, &line->time_ns);
    case NB_COLUMN_OP:
        return scan_word(at, separator, &line->op_word);
    case NB_COLUMN_DEVICE_NAME:
        return scan_word(at, separator, &line->device_word);
    case NB_COLUMN_DEVICE_NUMBER:
        return scan_short(at, &line->device_number);
    case NB_COLUMN_NUMBER:
        return scan_short(at, &unused);
    case NB_COLUMN_SKIP:
    case NB_COLUMN_FILLED:
        return scan_text(at, separator);
    default:
        return NULL;
    }
}

static void note_field(nb_line_fields *fields, nb_role role, nb_field field) {
    if (role == NB_COLUMN_ADDRESS || role == NB_COLUMN_PAGE)
        fields->address = field;
    else if (role == NB_COLUMN_SIZE)
        fields->size = field;
    else if (role == NB_COLUMN_TIME)
        fields->time = field;
    else if (role == NB_COLUMN_OP)
        fields->op = field;
    else if (role == NB_COLUMN_DEVICE_NAME)
        fields->device_name = field;
    else if (role == NB_COLUMN_DEVICE_NUMBER)
        fields->device_number = field;
}

/* Returns the start of the next line. `fields` may be NULL. */
HOT const char *scan_line(const nb_plain *plain, const char *at, nb_line_values *line,
                          nb_line_fields *fields) {
    const nb_parser *parser = plain->parser;
    const char separator = parser->cursor.separator;
    if (!nb_hex_digits[(unsigned char)*at] && (unsigned)((*at | ' ') - 'a') > 'z' - 'a')
        return NULL;
    for (const uint8_t *role = parser->roles;; at++) {
        const char *start = at;
        if (!(at = scan_field(plain, at, (nb_role)*role, separator, line)))
            return NULL;
        if (fields)
            note_field(fields, (nb_role)*role, (nb_field){start, (size_t)(at - start)});
        if (*++role == NB_COLUMN_END)
            break;
        if (*at != separator && *at != parser->cursor.other_separator)
            return NULL;
    }
    if (*at == '\n')
        return at + 1;
    if (*at == separator && parser->open_ended)
        for (const char *most = at + MAX_IGNORED_TEXT; !nb_ends_line(*at) && at < most;)
            at++;
    return nb_ends_line(*at) ? at + 1 + (at[0] == '\r' && at[1] == '\n') : NULL;
}

HOT nb_line_kind kind_of(const nb_parser *parser, uint64_t op_word) {
    if (op_word == 0)
        return NB_LINE_READ;
    size_t slot = nb_op_slot(op_word);
    return parser->op_cache[slot].word == op_word ? parser->op_cache[slot].kind : NB_LINE_BAD;
}

/* False if the line is not plain after all. An instruction fetch may be counted and make none. */
HOT bool make_record(const nb_plain *plain, const nb_line_values *line, nb_line_kind kind,
                     bool timed, nb_lines *lines, nb_record **record) {
    if (__builtin_expect(kind > NB_LINE_WRITE, 0)) {
        bool dropped = kind == NB_LINE_FETCH && !plain->keeps_fetches;
        lines->fetches += dropped;
        lines->number += dropped;
        return dropped;
    }
    const struct nb_plain_device *device =
        &plain->devices[device_slot(line->device_word, line->device_number)];
    if (__builtin_expect(!device->device_plus_1 || device->word != line->device_word ||
                             device->number != line->device_number ||
                             !nb_scale_range(&plain->scale, line->address, line->size,
                                             NB_MAX_TRANSFER_SIZE, *record),
                         0))
        return false;
    (*record)->time_ns = timed ? (int64_t)(line->time_ns - plain->scale.first_time_ns) : 0;
    (*record)->line = ++lines->number;
    (*record)->device = device->device_plus_1 - 1;
    (*record)++->op = (nb_op)kind;
    return true;
}

/* Here and below, `lines` is copied so that it can stay in registers. */
static nb_record *scan_lines(const nb_plain *plain, nb_lines *shared, nb_record *record,
                             const nb_record *full) {
    nb_lines lines = *shared;
    for (const char *next; record < full && lines.at < lines.end; lines.at = next) {
        nb_line_values line = {.size = 1};
        if (!(next = scan_line(plain, lines.at, &line, NULL)) ||
            !make_record(plain, &line, kind_of(plain->parser, line.op_word), true, &lines, &record))
            break;
    }
    *shared = lines;
    return record;
}

#if NB_SKELETONS
/* Each line's skeleton is looked up while the line before it is read, since both wait a lot. */
HOT nb_record *read_known_lines(const nb_plain *plain, nb_lines *shared, nb_record *record,
                                const nb_record *full, size_t width, bool timed) {
    nb_lines lines = *shared;
    size_t length;
    const nb_skeleton *skeleton = nb_skeletons_find(&plain->skeletons, lines.at, width, &length);
    while (skeleton && record < full && lines.at < lines.end) {
        const char *next = lines.at + length;
        const nb_skeleton *following = nb_skeletons_find(&plain->skeletons, next, width, &length);
        nb_line_values line = {0};
        nb_skeleton_read(skeleton, lines.at, &line);
        if (timed && skeleton->time_start >= 0)
            scan_time(plain, lines.at + skeleton->time_start, &line.time_ns);
        nb_line_kind kind =
            skeleton->kind >= 0
                ? (nb_line_kind)skeleton->kind
                : kind_of(plain->parser, nb_skeleton_word(skeleton, lines.at, NB_WINDOW_OP));
        if (!make_record(plain, &line, kind, timed, &lines, &record))
            break;
        lines.at = next;
        skeleton = following;
    }
    *shared = lines;
    return record;
}

static bool scan_and_learn(nb_plain *plain, nb_lines *lines, nb_record **record) {
    nb_line_fields fields = {0};
    nb_line_values line = {.size = 1};
    const char *next = scan_line(plain, lines->at, &line, &fields);
    nb_line_kind kind = kind_of(plain->parser, line.op_word);
    if (!next || !make_record(plain, &line, kind, true, lines, record))
        return false;
    /* Skeletons that never recur must not cost much, or push out those that do. */
    nb_skeletons_learn(&plain->skeletons, lines->at, next, &fields, (int8_t)kind,
                       ++plain->lines_scanned % 8 == 0);
    lines->at = next;
    return true;
}

static nb_record *read_by_skeletons(nb_plain *plain, nb_lines *lines, nb_record *record,
                                    const nb_record *full, bool timed) {
    do {
        if (timed)
            record = read_known_lines(plain, lines, record, full, NB_LONG_SKELETON, true);
        else if (plain->skeletons.any_long)
            record = read_known_lines(plain, lines, record, full, NB_LONG_SKELETON, false);
        else
            record = read_known_lines(plain, lines, record, full, NB_SHORT_SKELETON, false);
    } while (record < full && lines->at < lines->end && scan_and_learn(plain, lines, &record));
    return record;
}
#endif

nb_record *nb_plain_parse(nb_plain *plain, nb_lines *lines, nb_record *record,
                          const nb_record *full, bool timed) {
#if NB_SKELETONS
    if (plain->uses_skeletons)
        return read_by_skeletons(plain, lines, record, full, timed);
#endif
    (void)timed;
    return scan_lines(plain, lines, record, full);
}
