/* Comparing UTF-8 texts without regard to letter case. */
#include "store/search.h"

#include <locale.h>
#include <stddef.h>
#include <wctype.h>

/* The next character in upper case, which also joins the two forms of sigma and of mu. */
static wint_t next_letter(const unsigned char **text, locale_t letters)
{
    wint_t point = *(*text)++;
    int more = (point >= 0xc0) + (point >= 0xe0) + (point >= 0xf0);
    point &= more ? 0x3fU >> more : 0xffU;
    for (; more > 0 && (**text & 0xc0) == 0x80; more--)
        point = point << 6 | (*(*text)++ & 0x3fU);
    return letters ? towupper_l(point, letters) : towupper(point);
}

static bool begins_with(const unsigned char *text, const unsigned char *part, locale_t letters)
{
    while (*part)
        if (!*text || next_letter(&text, letters) != next_letter(&part, letters))
            return false;
    return true;
}

static void holds(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    locale_t letters = sqlite3_user_data(context);
    const unsigned char *text = sqlite3_value_text(values[0]);
    const unsigned char *part = sqlite3_value_text(values[1]);
    if (!text || !part) {
        sqlite3_result_error_nomem(context);
        return;
    }
    while (*text && !begins_with(text, part, letters))
        next_letter(&text, letters);
    sqlite3_result_int(context, *text || !*part);
}

static void release(void *letters)
{
    if (letters)
        freelocale(letters);
}

/* On a system that lacks this locale, only ASCII letters match in either case. */
bool search_register(sqlite3 *handle)
{
    return sqlite3_create_function_v2(handle, "holds", 2, SQLITE_UTF8 | SQLITE_DETERMINISTIC,
                                      newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), holds, NULL, NULL,
                                      release) == SQLITE_OK;
}
