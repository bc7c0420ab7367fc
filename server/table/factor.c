#include "table/factor.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POWER = 15 };

/* The length of the times sign at `text`, or 0. */
static size_t times_sign(const char *text)
{
    return *text == 'x' || *text == '*' ? 1 : strncmp(text, "\u00D7", 2) == 0 ? 2 : 0;
}

/* Read the raised digits at `*text`, and pass over them. */
static long take_raised(char **text)
{
    static const char *const raised[] = {"\u2070", "\u00B9", "\u00B2", "\u00B3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    long power = 0;
    *text += strncmp(*text, "\u207B", 3) == 0 ? 3 : 0;
    for (int digit = 0; digit < 10 && power <= MOST_POWER; digit++) {
        if (strncmp(*text, raised[digit], strlen(raised[digit])) == 0) {
            *text += strlen(raised[digit]);
            power = 10 * power + digit;
            digit = -1;
        }
    }
    return power;
}

/* The size of the exponent of the power of ten at `*text`, which passes over it. A row of zeros
 * counts only beside a sign that multiplies or divides. */
static long take_power(char **text, bool signed_before)
{
    char *c = *text;
    size_t one = *c == '1';
    bool exponent = tolower((unsigned char)c[one]) == 'e' && (one || c[1] == '-');
    if (!exponent && strncmp(c, "10", 2) != 0)
        return 0;
    c += exponent ? one + 1 : 2;
    char *digits = c + strspn(c, "^*({+-");
    if (isdigit((unsigned char)*digits) && (exponent || digits > c))
        return strtol(digits, text, 10);
    *text = c;
    long power = exponent ? 0 : take_raised(text);
    if (power || exponent)
        return power;
    *text = c + strspn(c, "0");
    return signed_before || times_sign(*text + strspn(*text, " ")) ? 1 + *text - c : 0;
}

int fano_factor_take(char *label)
{
    for (char *start = label; *start; start++) {
        size_t sign = *start == '/' ? 1 : times_sign(start);
        /* Not within a name or a date: SiOx 100, S1E2, 2021-10-05. */
        bool joined =
            start > label && (isalnum((unsigned char)start[-1]) || strchr(".-", start[-1]));
        if (joined && (!sign || (*start == 'x' && start > label + 1)))
            continue;
        char *end = start + sign + (sign ? strspn(start + sign, " ") : 0);
        long power = take_power(&end, sign > 0);
        if (power < 1 || power > MOST_POWER || isdigit((unsigned char)*end) || *end == '-' ||
            *end == '.')
            continue;
        if (!sign) {
            char *after = end + strspn(end, " ");
            end = times_sign(after) ? after + times_sign(after) : end;
        }
        memset(start, ' ', (size_t)(end - start));
        return (int)power;
    }
    return 0;
}
