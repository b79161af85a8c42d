#include "traces/text/skeleton.h"

#if NB_SKELETONS
const uint64_t nb_skeleton_ones[2 * NB_LONG_SKELETON / 8] = {
    UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};

const uint16_t nb_skeleton_tens[8] = {0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01, 0xa01};

static const uint64_t digit_values = 0x0f0f0f0f0f0f0f0fU;

/* `field` has at most 8 bytes. */
static void place_window(nb_skeleton *skeleton, nb_window window, const char *line, nb_field field,
                         uint64_t bits) {
    if (field.length == 0)
        return;
    skeleton->starts[window] = (int8_t)(field.text + field.length - line - 8);
    skeleton->lengths[window] = (uint8_t)field.length;
    skeleton->masks[window] = bits << (64 - 8 * field.length);
}

static bool has_digit(nb_field field) {
    for (size_t i = 0; i < field.length; i++)
        if (nb_digit(field.text[i]) < 10)
            return true;
    return false;
}

void nb_skeletons_learn(nb_skeletons *skeletons, const char *line, const char *next,
                        const nb_line_fields *fields, int8_t kind, bool may_replace) {
    if (next - line > NB_LONG_SKELETON || next[-1] != '\n' || fields->address.length > 16 ||
        fields->size.length > 8 || fields->device_number.length > 8)
        return;
    nb_skeleton_key key;
    nb_skeleton_key_of(line, NB_LONG_SKELETON, &key);
    nb_skeleton *skeleton = &skeletons->slots[key.slot];
    if (skeleton->text[0] && !may_replace)
        return;
    skeletons->any_long |= key.length > NB_SHORT_SKELETON;
    *skeleton =
        (nb_skeleton){.size_if_absent = fields->size.length == 0,
                      .time_start = (int8_t)(fields->time.text ? fields->time.text - line : -1)};
    skeleton->kind = (int8_t)(has_digit(fields->op) ? -1 : kind);
    memcpy(skeleton->text, key.parts, sizeof skeleton->text);
    size_t low_digits = (size_t)nb_min(fields->address.length, 8);
    nb_field high = {fields->address.text, fields->address.length - low_digits};
    place_window(skeleton, NB_WINDOW_ADDRESS_HIGH, line, high, digit_values);
    place_window(skeleton, NB_WINDOW_ADDRESS_LOW, line,
                 (nb_field){high.text + high.length, low_digits}, digit_values);
    place_window(skeleton, NB_WINDOW_SIZE, line, fields->size, digit_values);
    place_window(skeleton, NB_WINDOW_DEVICE_NUMBER, line, fields->device_number, digit_values);
    place_window(skeleton, NB_WINDOW_OP, line, fields->op, UINT64_MAX);
    place_window(skeleton, NB_WINDOW_DEVICE_NAME, line, fields->device_name, UINT64_MAX);
}
#endif
