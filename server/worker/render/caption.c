#include "worker/render/caption.h"

#include <string.h>

#include "worker/job/entry.h"
#include "worker/job/process.h"
#include "worker/plot/chart.h"

const char *fano_caption_title(char line[FANO_CAPTION_LENGTH], const fano_subject *subject)
{
    char name[256];
    char which[32] = "total field";
    fano_short_text(name, sizeof name, 60, fano_text_at(subject->legend, "name"));
    if (subject->resonance)
        snprintf(which, sizeof which, "%s %zu", fano_is_bloch_wave(subject) ? "wave" : "mode",
                 subject->mode);
    snprintf(line, FANO_CAPTION_LENGTH, "%s%soint %zu, %s", name, *name ? ": p" : "P",
             subject->point, which);
    return line;
}

static void describe_mode(const fano_subject *mode, const char *unit, FILE *text)
{
    double complex k = mode->ref.k;
    double q = fano_number_at(mode->resonance, "q");
    if (strcmp(unit, "none") != 0)
        fprintf(text, "\u03bb = %.6g %s", fano_number_at(mode->resonance, "wavelength"), unit);
    else if (isnan(q))
        fprintf(text, "Re k = %.6g", creal(k));
    else
        fprintf(text, "k = %.6g %s %.3gi", creal(k), cimag(k) > 0 ? "+" : "\u2212", fabs(cimag(k)));
    if (isnan(q))
        fprintf(text, ",  Q > %.2g", fano_number_at(mode->resonance, "q_lower_bound"));
    else
        fprintf(text, q >= 1000 && q < 1e5 ? ",  Q = %.0f" : ",  Q = %.4g", q);
    if (json_object_get(mode->entry, "angle"))
        fprintf(text, ",  at %.4g\u00b0", fano_number_at(mode->entry, "angle"));
    else
        fprintf(text, ",  \u03bad/\u03c0 = %.4g",
                creal(mode->kappa) * fano_number_at(mode->legend, "period") / M_PI);
    fprintf(text, ",  %s, %s", fano_text_at(mode->resonance, "kind"),
            fano_text_at(mode->resonance, "character"));
}

static void describe_bloch_wave(const fano_subject *wave, const char *unit, FILE *text)
{
    const char *space = strcmp(unit, "none") == 0 ? "" : " ";
    double decay_length = fano_number_at(wave->resonance, "decay_length");
    fprintf(text, "\u03bb = %.6g%s%s,  Re \u03ba/k = %.6g",
            fano_number_at(wave->entry, "wavelength"), space, *space ? unit : "",
            creal(wave->kappa / wave->ref.k));
    if (!isnan(decay_length))
        fprintf(text, ",  decay length %.4g%s%s", decay_length, space, *space ? unit : "");
}

static void describe_wave(const fano_subject *wave, const char *unit, FILE *text)
{
    bool scaled = strcmp(unit, "none") == 0;
    fprintf(text, "\u03bb = %.9g%s%s,  from %s at %.6g\u00b0",
            fano_number_at(wave->entry, "wavelength"), scaled ? "" : " ", scaled ? "" : unit,
            wave->from_below ? "below" : "above", fano_number_at(wave->entry, "angle"));
    if (!isnan(fano_number_at(wave->entry, "reflectance")))
        fprintf(text, ",  R = %.3f,  T = %.3f,  A = %.3f",
                fano_number_at(wave->entry, "reflectance"),
                fano_number_at(wave->entry, "transmittance"),
                fano_number_at(wave->entry, "absorptance"));
    if (wave->unconverged)
        fputs(",  tolerance not reached", text);
}

const char *fano_caption_facts(char line[FANO_CAPTION_LENGTH], const fano_subject *subject)
{
    const char *unit = fano_text_at(subject->legend, "length_unit");
    const char *pointer = fano_text_at(subject->legend, "sweep");
    memset(line, 0, FANO_CAPTION_LENGTH);
    FILE *text = fmemopen(line, FANO_CAPTION_LENGTH - 1, "w");
    if (!text)
        return line;
    if (fano_is_bloch_wave(subject))
        describe_bloch_wave(subject, unit, text);
    else
        (subject->resonance ? describe_mode : describe_wave)(subject, unit, text);
    if (json_object_get(subject->entry, "azimuth"))
        fprintf(text, ",  azimuth %.4g\u00b0", fano_number_at(subject->entry, "azimuth"));
    if (json_object_get(subject->entry, "kappa_z"))
        fprintf(text, ",  \u03ba_z d/\u03c0 = %.4g",
                fano_number_at(subject->entry, "kappa_z") *
                    fano_number_at(subject->legend, "period") / M_PI);
    if (*pointer) {
        char words[FANO_WORDS_LENGTH];
        unit = fano_pointer_words(words, pointer, unit);
        fprintf(text, ",  %s = %.6g %s", words, fano_number_at(subject->entry, "parameter"), unit);
    }
    fclose(text);
    return line;
}
