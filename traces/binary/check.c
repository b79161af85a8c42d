#include "traces/binary/binary.h"

enum {
    LANES = 4
};

/* Fletcher's two sums over 32-bit words. Every fourth word goes to one lane, so that the additions
 * can be made side by side; the lanes are then weighted to give what a plain loop would. */
void nb_section_check(const uint8_t *head, const uint8_t *body, uint64_t offset, uint32_t flags,
                      uint8_t *check) {
    uint64_t sum = offset + ((uint64_t)flags << 48);
    uint64_t sum_of_sums = 0;
    for (size_t at = 0; at < 8; at += 4)
        sum_of_sums += sum += nb_load(head + at, 4);

    size_t words = (size_t)nb_load(head + 4, 4) / 4;
    size_t word = 0;
    /* The even words are summed with the odd ones above them, which are taken out afterwards. */
    nb_pair even = {0}, evens = {0}, odd = {0}, odds = {0};
#pragma GCC unroll 4
    for (; word + LANES <= words; word += LANES) {
        nb_pair both = nb_load_pair(body + 4 * word);
        evens += even += both;
        odds += odd += both >> 32;
    }
    even -= odd << 32;
    evens -= odds << 32;
    const uint64_t sums[LANES] = {even[0], odd[0], even[1], odd[1]};
    const uint64_t sums_of_sums[LANES] = {evens[0], odds[0], evens[1], odds[1]};
    sum_of_sums += word * sum;
    for (size_t lane = 0; lane < LANES; lane++) {
        sum += sums[lane];
        sum_of_sums += LANES * sums_of_sums[lane] - lane * sums[lane];
    }
    for (; word < words; word++)
        sum_of_sums += sum += nb_load(body + 4 * word, 4);
    nb_store(nb_store(check, sum, 8), sum_of_sums, 8);
}
