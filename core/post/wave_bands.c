/* Bloch waves are linked into bands as resonances at a series of angles are. The step from point to
 * point is that of log k, and a wave stands for a mode with the eigenvalue kappa + i k, whose size
 * is a fair scale even where kappa is 0. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "fano/propagation.h"

fano_status fano_link_waves(fano_wave_point *points, size_t count, size_t row_length,
                            fano_error *error)
{
    fano_status status = FANO_OK;
    fano_point *twins = NULL;
    if (count > 0 && !points)
        return FANO_FAIL(error, FANO_INVALID, "", "the points are NULL");
    FANO_NEED(FANO_NEW(twins, count));
    for (size_t p = 0; p < count; p++) {
        double k = 2 * M_PI / points[p].wavelength;
        if (!isfinite(log(k)))
            FANO_TRY(FANO_FAIL(error, FANO_INVALID, "/propagation/wavelengths",
                               "wavelength %zu is not positive and finite", p));
        twins[p] = (fano_point){.kappa = NAN, .angle = log(k), .mode_count = points[p].wave_count};
        FANO_NEED(FANO_NEW(twins[p].modes, points[p].wave_count));
        for (size_t i = 0; i < points[p].wave_count; i++) {
            fano_mode *mode = &twins[p].modes[i];
            mode->k = points[p].waves[i].kappa + I * k;
            memcpy(mode->signature, points[p].waves[i].signature, sizeof mode->signature);
        }
    }
    FANO_TRY(fano_link_bands(twins, count, row_length, error));
    for (size_t p = 0; p < count; p++)
        for (size_t i = 0; i < points[p].wave_count; i++) {
            points[p].waves[i].band = twins[p].modes[i].band;
            points[p].waves[i].phase = twins[p].modes[i].phase;
        }
done:
    for (size_t p = 0; twins && p < count; p++)
        free(twins[p].modes);
    free(twins);
    return status;
}
