/* A label is cut into words, each of which hints at a meaning; the hints together give its role. */
#include "table/label.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LABEL_SIZE = 96, WORDS_SIZE = 4 * LABEL_SIZE, MOST_POWER = 15 };

enum {
    WAVELENGTH = 1 << 0,
    ENERGY = 1 << 1,
    WAVENUMBER = 1 << 2,
    FREQUENCY = 1 << 3,
    INDEX = 1 << 4,
    EXTINCTION = 1 << 5,
    EPS = 1 << 6,
    REAL = 1 << 7,
    IMAGINARY = 1 << 8,
    ASIDE = 1 << 9,
    FOREIGN = 1 << 10,
    FIGURE = 1 << 11,
    OTHER = 1 << 12,
    LETTER_E = 1 << 13, /* an energy, unless it has a real or an imaginary part */
    SECOND = 1 << 14,   /* the imaginary part, but only of eps */
    DELTA = 1 << 15,
    DECREMENT = 1 << 16,
    BETA = 1 << 17,
    TANGENT = 1 << 18,
    ABSORPTION = 1 << 19,
    LOOSE = 1 << 20
};

typedef struct meaning {
    int hint;
    const char *words; /* each between blanks */
} meaning;

static const meaning vocabulary[] = {
    {WAVELENGTH, " wl wvl wav wave wavelen wavelength wavelengths lambda lamda lam \u03BB "},
    {ENERGY, " energy en hv h\u03BD "},
    {ENERGY | LETTER_E, " e "},
    {WAVENUMBER, " wavenumber wavenumbers wn "},
    {FREQUENCY, " frequency freq f nu \u03BD omega \u03C9 "},
    {INDEX, " n index refractive refraction ri nr nreal no ne brechungsindex brechzahl indice "},
    {INDEX | LOOSE, " \u00F1 \u6298\u5C04\u7387 \u5C48\u6298\u7387 "},
    {EXTINCTION, " k kappa \u03BA extinction ni nimag ko ke extinktionskoeffizient "},
    {EXTINCTION | LOOSE, " absorptionsindex extinctioncoefficient \u6D88\u5149\u7CFB\u6570 "
                         "\u6D88\u8870\u4FC2\u6570 "},
    {EPS, " eps epsilon \u03B5 \u03F5 permittivity dielectric epsr "},
    {EPS | LOOSE, " permittivit\u00E4t permittivit\u00E9 "},
    {EPS | REAL, " e1 eps1 epsilon1 \u03B51 er e' eps' \u03B5' epsilon' "},
    {EPS | IMAGINARY, " e2 eps2 epsilon2 \u03B52 ei epsi e'' eps'' \u03B5'' epsilon'' "},
    {INDEX | REAL, " n' "},
    {INDEX | IMAGINARY, " n'' "},
    {REAL, " re real "},
    {IMAGINARY, " im imag imaginary i "},
    {IMAGINARY | LOOSE, " '' img imaginaire imagin\u00E4r imagin\u00E4rteil "},
    {SECOND | FIGURE, " 2 "},
    {SECOND | OTHER, " loss pp "},
    {DELTA | FOREIGN, " delta \u0394 "},
    {DELTA | LOOSE, " \u03B4 "},
    {DECREMENT | LOOSE, " decrement "},
    {BETA | LOOSE, " beta \u03B2 \u00DF "},
    {TANGENT | LOOSE, " tan tangent tand tandelta tan\u03B4 "},
    {ABSORPTION | FOREIGN, " absorption "},
    {ASIDE, " error err sigma \u03C3 std stdev sd uncertainty unc dn dk \u03B4n \u0394n \u0394k "
            "\u03B4k note notes comment comments source sample material group "},
    {FOREIGN, " alpha \u03B1 absorbance psi \u03C8 \u03A8 r t reflectance "
              "reflectivity transmittance transmission "},
};

/* The pieces of a word such as epsRe, Imn or lambdaNm. Of two that start alike, the longer is
 * first.
 */
static const meaning stems[] = {
    {ENERGY, " photonenergy energy "},
    {EPS, " varepsilon epsilon eps \u03B5 \u03F5 \u025B \U0001D700 permittivity e "},
    {INDEX, " refractiveindex index n \u00F1 "},
    {EXTINCTION, " kappa k "},
    {WAVELENGTH, " wavelength lambda \u03BB wl "},
    {FREQUENCY, " frequency freq "},
    {0, NULL}};
static const meaning prefixes[] = {
    {REAL, " real re "}, {IMAGINARY, " imaginary imag im "}, {0, NULL}};
static const meaning suffixes[] = {
    {IMAGINARY, " imaginary imag img im i '' "}, {REAL, " real rel re r ' "}, {0, NULL}};
static const meaning eps_suffixes[] = {{IMAGINARY, " 2 pp "}, {REAL, " 1 p "}, {0, NULL}};

#define MICROMETRE_EV (1e6 * FANO_PLANCK * FANO_LIGHT_SPEED / FANO_CHARGE)

static const fano_spectral_axis axes[] = {
    {" nm nanometer nanometers nanometre nanometres ", FANO_NM, 1, false},
    {" um \u00B5m \u03BCm \u039Cm mum micron microns micrometer micrometers micrometre "
     "micrometres ",
     FANO_UM, 1, false},
    {" mm ", FANO_MM, 1, false},
    {" cm ", FANO_MM, 10, false},
    {" m meter meters metre metres ", FANO_M, 1, false},
    {" a \u00C5 \u212B \u00E5 ang angstrom angstroms ", FANO_NM, 0.1, false},
    {" ev ", FANO_UM, MICROMETRE_EV, true},
    {" kev ", FANO_UM, 1e-3 * MICROMETRE_EV, true},
    {" mev ", FANO_UM, 1e3 * MICROMETRE_EV, true},
    {" percm ", FANO_UM, 1e4, true},
    {" thz ", FANO_UM, 1e-6 * FANO_LIGHT_SPEED, true},
    {" ghz ", FANO_UM, 1e-3 * FANO_LIGHT_SPEED, true},
    {" mhz ", FANO_UM, FANO_LIGHT_SPEED, true},
    {" hz ", FANO_UM, 1e6 * FANO_LIGHT_SPEED, true},
    {" rad ", FANO_UM, 6.283185307179586e6 * FANO_LIGHT_SPEED, true},
};

/* Where the "+ ik" of "n + ik", or the like, starts; else the end of the label. */
static char *find_imaginary_term(char *label)
{
    static const char *const names[] = {"k", "\u03BA", "eps", "\u03B5"};
    for (char *sign = label; (sign = strpbrk(sign, "+-")); sign++) {
        const char *c = sign + 1 + strspn(sign + 1, " ");
        if (*c != 'i' && *c != 'j')
            continue;
        c += 1 + strspn(c + 1, " *");
        for (size_t i = 0; i < sizeof names / sizeof *names; i++)
            if (strncasecmp(c, names[i], strlen(names[i])) == 0)
                return sign;
    }
    return label + strlen(label);
}

/* The size of the exponent in a factor such as 1e-3, 10^4, x1000 or 10 with a superscript. */
static int find_power(const char *label)
{
    static const char *const raised[] = {"\u2070", "\u00B9", "\u00B2", "\u00B3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    for (const char *one = label; (one = strchr(one, '1')); one++) {
        if (one > label && (isdigit((unsigned char)one[-1]) || one[-1] == '.'))
            continue;
        const char *c = one + 2;
        if (one[1] == 'e' || one[1] == 'E' || (one[1] == '0' && *c && strchr("^*-", *c))) {
            long power = strtol(c + strspn(c, "^*({+-"), NULL, 10);
            if (power > 0 && power <= MOST_POWER)
                return (int)power;
        }
        if (one[1] != '0')
            continue;
        c += strncmp(c, "\u207B", 3) == 0 ? 3 : 0;
        for (int power = 1; power < 10; power++)
            if (strncmp(c, raised[power], strlen(raised[power])) == 0)
                return power;
        const char *before = one;
        while (before > label && before[-1] == ' ')
            before--;
        int zeros = (int)strspn(one + 1, "0");
        if (before > label && strchr("x*\x97", before[-1]) && /* the last byte of a times sign */
            !isdigit((unsigned char)one[1 + zeros]) && zeros <= MOST_POWER)
            return zeros;
    }
    return 0;
}

/* Lower case, with one blank for each mark of punctuation. `out` has WORDS_SIZE bytes. */
static void normalize(const char *label, char *out)
{
    static const char *const swaps[][2] = {{"cm-1", " percm "},
                                           {"cm^-1", " percm "},
                                           {"cm^{-1", " percm "},
                                           {"cm^(-1", " percm "},
                                           {"1/cm", " percm "},
                                           {"/cm", " percm "},
                                           {"cm\u207B\u00B9", " percm "},
                                           {"rad/s", " rad "},
                                           {"\u2032", "'"},
                                           {"\u2019", "'"},
                                           {"\u2033", "''"},
                                           {"\"\"", "''"},
                                           {"\" ", "'' "},
                                           {"\u201D", "''"},
                                           {"\u201C", "''"},
                                           {"\u02BA", "''"},
                                           {"\u2018", "'"},
                                           {"\u02B9", "'"},
                                           {"\u00B4", "'"},
                                           {"\\prime\\prime", "''"},
                                           {"double prime", "''"},
                                           {"double_prime", "''"},
                                           {"doubleprime", "''"},
                                           {"\u2081", "1"},
                                           {"\u2082", "2"},
                                           {"\u1D63", "r"},
                                           {"\u1D62", "i"},
                                           {"\u00D7", " "},
                                           {"\u0395", "\u03B5"},
                                           {"\u039B", "\u03BB"},
                                           {"\u0392", "\u03B2"},
                                           {"\u039A", "\u03BA"},
                                           {"1-n", " decrement "},
                                           {"1 - n", " decrement "},
                                           {"n^2-k^2", " eps1 "},
                                           {"n^2 - k^2", " eps1 "},
                                           {"n\u00B2-k\u00B2", " eps1 "},
                                           {"n\u00B2 - k\u00B2", " eps1 "},
                                           {"n^2", " eps1 "},
                                           {"n\u00B2", " eps1 "},
                                           {"2nk", " eps2 "},
                                           {"_1", "1"},
                                           {"_2", "2"},
                                           {"_r", " re "},
                                           {"wave number", "wn"}};
    size_t count = sizeof swaps / sizeof *swaps;
    for (const char *c = label; *c;) {
        size_t i = 0;
        while (i < count &&
               (strncasecmp(c, swaps[i][0], strlen(swaps[i][0])) != 0 ||
                (*c == '_' && isalnum((unsigned char)c[2])) ||
                (*c == '1' && c[1] != '/' && c > label && isalnum((unsigned char)c[-1]))))
            i++;
        if (i < count) {
            out = stpcpy(out, swaps[i][1]);
            c += strlen(swaps[i][0]);
            continue;
        }
        unsigned char byte = (unsigned char)*c++;
        *out++ = (char)(byte > 127 || byte == '\'' ? byte : isalnum(byte) ? tolower(byte) : ' ');
    }
    *out = '\0';
}

static bool is_among(const char *word, const char *words)
{
    char padded[WORDS_SIZE + 2];
    snprintf(padded, sizeof padded, " %s ", word);
    return strstr(words, padded) != NULL;
}

static bool read_unit(const char *word, const fano_spectral_axis **axis)
{
    for (size_t i = 0; i < sizeof axes / sizeof *axes; i++) {
        if (is_among(word, axes[i].words)) {
            *axis = &axes[i];
            return true;
        }
    }
    return false;
}

/* Pass over the first piece that the text starts with, and return its hint or 0. */
static int take_piece(const char **text, const meaning *pieces)
{
    for (; pieces->words; pieces++) {
        for (const char *piece = pieces->words + 1; *piece; piece += strcspn(piece, " ") + 1) {
            if (strncmp(*text, piece, strcspn(piece, " ")) == 0) {
                *text += strcspn(piece, " ");
                return pieces->hint;
            }
        }
    }
    return 0;
}

/* 0 unless the pieces make up the whole word. */
static int hint_of_pieces(const char *word, const fano_spectral_axis **axis)
{
    const char *rest = word;
    int hints = take_piece(&rest, stems);
    if (hints & (WAVELENGTH | ENERGY | FREQUENCY))
        return strcmp(rest, "0") == 0 || read_unit(rest, axis) ? hints : 0;
    if (!hints) {
        hints = take_piece(&rest, prefixes);
        int stem = take_piece(&rest, stems);
        if (!(stem & (EPS | INDEX)))
            return 0;
        hints |= stem;
    }
    while (*rest) {
        int hint = take_piece(&rest, suffixes);
        hint = !hint && hints & EPS ? take_piece(&rest, eps_suffixes) : hint;
        if (!hint)
            return 0;
        hints |= hint;
    }
    return hints;
}

static int hint_of(const char *word, const fano_spectral_axis **axis)
{
    if (read_unit(word, axis))
        return 0;
    for (size_t i = 0; i < sizeof vocabulary / sizeof *vocabulary; i++)
        if (is_among(word, vocabulary[i].words))
            return vocabulary[i].hint;
    int hints = hint_of_pieces(word, axis);
    return hints ? hints | LOOSE : isdigit((unsigned char)word[0]) ? FIGURE : OTHER;
}

static fano_column_role role_of(int hints, bool has_unit)
{
    if (hints & ASIDE)
        return FANO_ROLE_ASIDE;
    if (hints & WAVELENGTH)
        return FANO_ROLE_WAVELENGTH;
    if (hints & LETTER_E && hints & (REAL | IMAGINARY | SECOND) && !has_unit)
        hints |= EPS;
    if (hints & TANGENT)
        return hints & FOREIGN && !(hints & DELTA) ? FANO_ROLE_FOREIGN : FANO_ROLE_TANGENT;
    if (hints & (ENERGY | WAVENUMBER | FREQUENCY) && !(hints & (EPS | INDEX)))
        return hints & ENERGY       ? FANO_ROLE_ENERGY
               : hints & WAVENUMBER ? FANO_ROLE_WAVENUMBER
                                    : FANO_ROLE_FREQUENCY;
    if (hints & EPS)
        return hints & (IMAGINARY | SECOND) ? FANO_ROLE_EPS2 : FANO_ROLE_EPS1;
    if (hints & DECREMENT)
        return FANO_ROLE_DELTA;
    /* Beside n or k, delta is their uncertainty, or like beta it names the phase of a crystal. */
    if (hints & (DELTA | BETA) && !(hints & (INDEX | EXTINCTION)))
        return hints & DELTA ? FANO_ROLE_DELTA : FANO_ROLE_BETA;
    if (hints & DELTA && !(hints & OTHER))
        return FANO_ROLE_ASIDE;
    /* Chemists call the absorption per length an extinction coefficient too. */
    if (hints & EXTINCTION || (hints & INDEX && hints & (IMAGINARY | ABSORPTION)))
        return has_unit && !(hints & FIGURE) ? FANO_ROLE_FOREIGN : FANO_ROLE_K;
    if (hints & INDEX)
        return FANO_ROLE_N;
    /* "Real" and "Imaginary" alone may be of n or of eps. */
    return hints & (FOREIGN | REAL | IMAGINARY) ? FANO_ROLE_FOREIGN : FANO_ROLE_UNKNOWN;
}

fano_label fano_label_read(const char *text, int length, bool primed)
{
    char typed[LABEL_SIZE], words[WORDS_SIZE], *rest = NULL;
    snprintf(typed, sizeof typed, "%.*s%s", length, text, primed ? "''" : "");
    *find_imaginary_term(typed) = '\0';
    normalize(typed, words);
    fano_label label = {.power = find_power(typed)};
    int hints = 0;
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        hints |= hint_of(word, &label.axis);
    label.role = role_of(hints, label.axis != NULL);
    label.empty = hints == 0 && !label.axis;
    label.only_unit = hints == 0 && label.axis;
    label.part = hints & (REAL | IMAGINARY) && !(hints & ~(REAL | IMAGINARY | LOOSE));
    label.loose = hints & LOOSE;
    if (label.role == FANO_ROLE_UNKNOWN && hints & FIGURE)
        label.axis = NULL; /* a title such as "50 nm of gold" */
    return label;
}
