/* What all pictures share: round tick values, colour scales and labels. */
#ifndef FANO_WORKER_PLOT_CHART_H
#define FANO_WORKER_PLOT_CHART_H

#include <stddef.h>
#include <stdint.h>

enum { FANO_MOST_TICKS = 24 };

typedef struct fano_ticks {
    size_t count;
    double values[FANO_MOST_TICKS];
    char labels[FANO_MOST_TICKS][32];
} fano_ticks;

/* The multiples of a step. */
void fano_ticks_every(fano_ticks *ticks, double low, double high, double step);

/* At most about `wanted` + 1 multiples of 1, 2 or 5 times a power of ten, between a and b. */
void fano_ticks_between(fano_ticks *ticks, double a, double b, double wanted);

typedef enum fano_palette {
    FANO_VIRIDIS, /* purple to yellow */
    FANO_INFERNO, /* black to yellow */
    FANO_BLUE_RED /* through white at one half */
} fano_palette;

/* 0xRRGGBB for a level that is clamped to [0, 1]. */
uint32_t fano_colour(fano_palette palette, double level);

enum { FANO_WORDS_LENGTH = 128 };

/* Say a sweep's pointer as people would: "layer 0 slit 1 width". Returns the unit of its number,
 * or "". */
const char *fano_pointer_words(char words[FANO_WORDS_LENGTH], const char *pointer,
                               const char *length_unit);

#endif
