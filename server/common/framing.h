/* How much of the plane a field's file shows, as the command line and the routes both take it. */
#ifndef FANO_COMMON_FRAMING_H
#define FANO_COMMON_FRAMING_H

#include <stdbool.h>

typedef enum fano_height {
    FANO_HEIGHT_DEFAULT, /* the format's own choice */
    FANO_HEIGHT_CELL,
    FANO_HEIGHT_TAILS,
    FANO_HEIGHT_GIVEN
} fano_height;

typedef struct fano_framing {
    int periods; /* 0 for the format's own choice */
    fano_height height;
    double y[2]; /* if given */
} fano_framing;

enum { FANO_MOST_PERIODS = 20 };

/* What each reader takes, for messages. */
#define FANO_PERIODS_FORM "a whole number from 1 to 20"
#define FANO_HEIGHT_FORM "cell, tails, or LOW,HIGH with LOW below HIGH"

bool fano_framing_read_periods(fano_framing *framing, const char *text);
bool fano_framing_read_height(fano_framing *framing, const char *text);

#endif
