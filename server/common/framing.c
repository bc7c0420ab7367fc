#include "common/framing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 64 };

bool fano_framing_read_periods(fano_framing *framing, const char *text)
{
    size_t digits = strspn(text, "0123456789");
    framing->periods = digits <= 2 && !text[digits] ? (int)strtol(text, NULL, 10) : 0;
    return framing->periods >= 1 && framing->periods <= FANO_MOST_PERIODS;
}

bool fano_framing_read_height(fano_framing *framing, const char *text)
{
    framing->height = strcmp(text, "cell") == 0    ? FANO_HEIGHT_CELL
                      : strcmp(text, "tails") == 0 ? FANO_HEIGHT_TAILS
                                                   : FANO_HEIGHT_GIVEN;
    if (framing->height != FANO_HEIGHT_GIVEN)
        return true;
    char *comma = NULL, *end = NULL;
    framing->y[0] = strtod(text, &comma);
    if (comma == text || *comma != ',' || strlen(text) > LONGEST_TEXT)
        return false;
    framing->y[1] = strtod(comma + 1, &end);
    return end != comma + 1 && !*end && isfinite(framing->y[1] - framing->y[0]) &&
           framing->y[0] < framing->y[1];
}
