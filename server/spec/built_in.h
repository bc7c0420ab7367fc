/* A built-in material in a job: which of its models the job gets, and whether that will do. */
#ifndef FANO_SPEC_BUILT_IN_H
#define FANO_SPEC_BUILT_IN_H

#include "model/presets.h"
#include "model/span.h"
#include "spec/reader.h"

/* These need a physical length unit. */

const fano_preset_model *fano_built_in_model(const fano_reader *reader, const fano_preset *preset,
                                             fano_span span);

/* Set the material's eps from the model for the span; from the first model if that is NULL. */
void fano_built_in_material(fano_reader *reader, const fano_preset *preset, const fano_span *span,
                            fano_material *material);

/* Warn of a span that leaves the preset's range, or refuse it. `unit` spells the length unit. */
void fano_built_in_check(fano_reader *reader, const fano_preset *preset, const char *pointer,
                         fano_span span, const char *unit);

#endif
