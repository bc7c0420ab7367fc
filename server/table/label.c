/* A label is cut into words, each of which hints at a meaning; the hints together give its role. */
#include "table/label.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "table/factor.h"

/* No swap is more than nine times as long as what it replaces. */
enum { LABEL_SIZE = 96, WORDS_SIZE = 9 * LABEL_SIZE };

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
    DERIVED = 1 << 20,
    FILLER = 1 << 21,
    LOOSE = 1 << 22, /* a literal reading does not know the word */
    LITERAL_HINTS = LETTER_E - 1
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
    {INDEX | LOOSE, " nxx nyy nzz \u00F1 \u6298\u5C04\u7387 \u5C48\u6298\u7387 "},
    {EXTINCTION, " k kappa \u03BA extinction ni nimag ko ke extinktionskoeffizient "},
    {EXTINCTION | LOOSE, " kixx kiyy kizz absorptionsindex extinctioncoefficient "
                         "\u6D88\u5149\u7CFB\u6570 \u6D88\u8870\u4FC2\u6570 "},
    {EPS, " eps epsilon \u03B5 \u03F5 permittivity dielectric epsr "},
    {EPS | LOOSE, " epsilonrxx epsilonryy epsilonrzz epsrav permittivit\u00E4t permittivit\u00E9 "},
    {EPS | REAL, " e1 eps1 epsilon1 \u03B51 \u03B5\u2081 er e' eps' \u03B5' epsilon' "},
    {EPS | IMAGINARY,
     " e2 eps2 epsilon2 \u03B52 \u03B5\u2082 ei epsi e'' eps'' \u03B5'' epsilon'' "},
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
    {FILLER, " coefficient coeff coef constant relative part of "},
    {DERIVED | OTHER, " log log10 lg ln sqrt abs arg squared function ppm percent "},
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
    {" mev ", FANO_UM, 1e3 * MICROMETRE_EV, true},
    {" percm ", FANO_UM, 1e4, true},
    {" thz ", FANO_UM, 1e-6 * FANO_LIGHT_SPEED, true},
    {" ghz ", FANO_UM, 1e-3 * FANO_LIGHT_SPEED, true},
    {" hz ", FANO_UM, 1e6 * FANO_LIGHT_SPEED, true},
    {" rad ", FANO_UM, 6.283185307179586e6 * FANO_LIGHT_SPEED, true},
    {" kev ", FANO_UM, 1e-3 * MICROMETRE_EV, true},
    {" mhz ", FANO_UM, FANO_LIGHT_SPEED, true},
};
enum { AXES = sizeof axes / sizeof *axes, LITERAL_AXES = AXES - 2 };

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

typedef struct swap {
    const char *from, *to; /* a leading blank in `from` stands for the start of a word */
} swap;

static const swap common_swaps[] = {{"cm-1", " percm "},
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
                                    {"_1", "1"},
                                    {"_2", "2"},
                                    {"_r", " re "},
                                    {"wave number", "wn"},
                                    {NULL, NULL}};
static const swap loose_swaps[] = {{"\"\"", "''"},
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
                                   {" 1-n", " decrement "},
                                   {" 1 - n", " decrement "},
                                   {" n^2-k^2", " eps1 "},
                                   {" n^2 - k^2", " eps1 "},
                                   {" n\u00B2-k\u00B2", " eps1 "},
                                   {" n\u00B2 - k\u00B2", " eps1 "},
                                   {" n^2", " eps1 "},
                                   {" n**2", " eps1 "},
                                   {" n\u00B2", " eps1 "},
                                   {" n squared", " eps1 "},
                                   {" 2nk", " eps2 "},
                                   {" a-si", " asi"},
                                   {" i-si", " isi"},
                                   {" n-1", " n function "},
                                   {" n - 1", " n function "},
                                   {" eps-1", " eps function "},
                                   {" \u03B5-1", " eps function "},
                                   {" 1/", " 1 function "},
                                   {"^2", " function "},
                                   {" %", " percent "},
                                   {NULL, NULL}};

/* The swap that applies at `*at` within the label, which then passes over it; or NULL. */
static const swap *take_swap(const swap *swaps, const char *label, const char **at)
{
    const char *c = *at;
    if (*c == '_' && c[1] && isalnum((unsigned char)c[2]))
        return NULL;
    for (; swaps->from; swaps++) {
        bool starts_word = swaps->from[0] == ' ';
        size_t length = strlen(swaps->from) - starts_word;
        if (strncasecmp(c, swaps->from + starts_word, length) == 0 &&
            !(starts_word &&
              ((c > label && isalnum((unsigned char)c[-1])) ||
               (isdigit((unsigned char)c[length - 1]) && isdigit((unsigned char)c[length]))))) {
            *at += length;
            return swaps;
        }
    }
    return NULL;
}

/* Lower case, with one blank for each mark of punctuation. `out` has WORDS_SIZE bytes. */
static void normalize(const char *label, bool literal, char *out)
{
    for (const char *c = label; *c;) {
        const swap *found = take_swap(common_swaps, label, &c);
        if (found || (!literal && (found = take_swap(loose_swaps, label, &c)))) {
            out = stpcpy(out, found->to);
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

static bool read_unit(const char *word, bool literal, const fano_spectral_axis **axis)
{
    for (int i = 0; i < (literal ? LITERAL_AXES : AXES); i++) {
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
        return strcmp(rest, "0") == 0 || read_unit(rest, false, axis) ? hints : 0;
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

static int hint_of(const char *word, bool literal, const fano_spectral_axis **axis)
{
    if (read_unit(word, literal, axis))
        return 0;
    for (size_t i = 0; i < sizeof vocabulary / sizeof *vocabulary; i++)
        if (!(literal && vocabulary[i].hint & (LOOSE | FILLER)) &&
            is_among(word, vocabulary[i].words))
            return vocabulary[i].hint & (literal ? LITERAL_HINTS : ~0);
    int hints = literal ? 0 : hint_of_pieces(word, axis);
    return hints ? hints | LOOSE : isdigit((unsigned char)word[0]) ? FIGURE : OTHER;
}

static int hints_of(const char *text, bool literal, const fano_spectral_axis **axis)
{
    char words[WORDS_SIZE], *rest = NULL;
    normalize(text, literal, words);
    int hints = 0, last = 0;
    for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        int hint = hint_of(word, literal, axis);
        hints |= last & (OTHER | FIGURE) ? hint & ~SECOND : hint; /* eps of layer 2 */
        last = hint;
    }
    return hints;
}

static fano_column_role role_of(int hints, bool has_unit)
{
    if (hints & ASIDE)
        return FANO_ROLE_ASIDE;
    if (hints & WAVELENGTH)
        return FANO_ROLE_WAVELENGTH;
    if (hints & LETTER_E && hints & EXTINCTION && !has_unit)
        hints &= ~ENERGY; /* k (E || c) */
    if (hints & LETTER_E && hints & (REAL | IMAGINARY | SECOND) && hints & ENERGY && !has_unit)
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

fano_label fano_label_read(const char *text, int length, bool primed, bool literal)
{
    char typed[LABEL_SIZE];
    snprintf(typed, sizeof typed, "%.*s%s", length, text, primed && !literal ? "''" : "");
    fano_label label = {0};
    if (!literal) {
        *find_imaginary_term(typed) = '\0';
        label.power = fano_factor_take(typed);
    }
    int hints = hints_of(typed, literal, &label.axis);
    /* Among other words, as in "k at 1e-6 Torr", a power of ten may belong to them. */
    label.derived = hints & DERIVED || (label.power && hints & (OTHER | FIGURE));
    label.power = label.derived ? 0 : label.power;
    label.role = role_of(hints, label.axis != NULL);
    label.empty = hints == 0 && !label.axis;
    label.only_unit = hints == 0 && label.axis;
    label.part = hints & (REAL | IMAGINARY) && !(hints & ~(REAL | IMAGINARY | LOOSE));
    label.loose = hints & LOOSE;
    if (label.role == FANO_ROLE_UNKNOWN && hints & FIGURE)
        label.axis = NULL; /* a title such as "50 nm of gold" */
    return label;
}
