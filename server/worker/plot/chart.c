/* Choosing ticks, interpolating palettes, and wording a sweep's label. */
#include "worker/plot/chart.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { STOPS = 11 };

/* Samples of viridis and inferno (Smith and van der Walt, CC0) and of RdBu (Cynthia Brewer's
 * ColorBrewer). All three can be read with colour blindness. */
static const uint32_t PALETTES[][STOPS] = {
    [FANO_VIRIDIS] = {0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884,
                      0x44bf70, 0x7ad151, 0xbddf26, 0xfde725},
    [FANO_INFERNO] = {0x000004, 0x160b39, 0x420a68, 0x6a176e, 0x932667, 0xbc3754, 0xdd513a,
                      0xf37819, 0xfca50a, 0xf6d746, 0xfcffa4},
    [FANO_BLUE_RED] = {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7,
                       0xf4a582, 0xd6604d, 0xb2182b, 0x67001f},
};

uint32_t fano_colour(fano_palette palette, double level)
{
    double at = fmin(fmax(level, 0), 1) * (STOPS - 1);
    int stop = (int)fmin(at, STOPS - 2);
    const uint32_t *ends = &PALETTES[palette][stop];
    uint32_t colour = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        double from = ends[0] >> shift & 0xff;
        double to = ends[1] >> shift & 0xff;
        colour |= (uint32_t)lround(from + (at - stop) * (to - from)) << shift;
    }
    return colour;
}

static void write_label(char label[32], double value, double step, double largest)
{
    const char *sign = value < 0 ? "\u2212" : "";
    int decimals = (int)fmin(15, fmax(0, -floor(log10(step) + 1e-9)));
    if (value == 0)
        snprintf(label, 32, "0");
    else if (largest >= 1e6 || largest < 1e-4)
        snprintf(label, 32, "%s%.12g", sign, fabs(value));
    else
        snprintf(label, 32, "%s%.*f", sign, decimals, fabs(value));
}

void fano_ticks_every(fano_ticks *ticks, double low, double high, double step)
{
    ticks->count = 0;
    double first = ceil(low / step - 1e-6);
    for (size_t i = 0; i < FANO_MOST_TICKS && first + (double)i <= high / step + 1e-6; i++) {
        ticks->values[i] = (first + (double)i) * step;
        write_label(ticks->labels[i], ticks->values[i], step, fmax(fabs(low), fabs(high)));
        ticks->count++;
    }
}

void fano_ticks_between(fano_ticks *ticks, double a, double b, double wanted)
{
    double low = fmin(a, b);
    double high = fmax(a, b);
    double least = (high - low) / fmax(wanted, 3);
    ticks->count = 0;
    if (!(least > 0) || !isfinite(least))
        return;
    double power = pow(10, floor(log10(least)));
    double ratio = least / power - 1e-9;
    double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    fano_ticks_every(ticks, low, high, step);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

const char *fano_pointer_words(char words[FANO_WORDS_LENGTH], const char *pointer,
                               const char *length_unit)
{
    bool geometry = starts_with(pointer, "/geometry/");
    bool inner = geometry || starts_with(pointer, "/materials/");
    size_t used = 0;
    for (const char *c = inner ? strchr(pointer + 1, '/') + 1 : pointer + 1;
         *c && used + 1 < FANO_WORDS_LENGTH; c++) {
        if (geometry &&
            (starts_with(c - 1, "rs/") || starts_with(c - 1, "ts/") || starts_with(c - 2, "pes/")))
            continue; /* one of the layers, slits or shapes */
        if (*c == '~')
            words[used++] = *++c == '1' ? '/' : '~';
        else
            words[used++] = (char)(*c == '/' || (geometry && *c == '_') ? ' ' : *c);
    }
    words[used] = '\0';
    if (strcmp(strrchr(pointer, '/'), "/angle") == 0)
        return "deg";
    if (strcmp(strrchr(pointer, '/'), "/repeat") == 0)
        return "";
    return geometry && strcmp(length_unit, "none") != 0 ? length_unit : "";
}
