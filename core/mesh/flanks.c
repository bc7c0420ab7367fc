/* All flanks of a fan have one angle, which divides one of its wedges evenly. */
#include "mesh/flanks.h"

#include "mesh/thresholds.h"

double fano_flank_remainder(const fano_fan_wedge *wedge, double flank)
{
    for (int flanks = 1; flanks <= wedge->mirrored; flanks++)
        if (fabs(wedge->angle / (flanks * flank) - 1) < FLANK_SLACK)
            return 0;
    double remainder = wedge->angle - wedge->mirrored * flank;
    return wedge->mirrored == 0 || remainder > fmin(THIN_WEDGE, flank * (1 - TIE)) ? remainder : -1;
}

static double triangles_of(const fano_fan_wedge *wedges, size_t count, double flank, double most)
{
    double triangles = 0;
    for (size_t i = 0; i < count; i++) {
        double remainder = fano_flank_remainder(&wedges[i], flank);
        if (remainder < 0)
            return INFINITY;
        triangles += remainder > 0 ? wedges[i].mirrored + ceil(remainder / most)
                                   : round(wedges[i].angle / flank);
    }
    return triangles;
}

double fano_flank_angle(const fano_fan_wedge *wedges, size_t count, double most)
{
    double best = 0, fewest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (wedges[i].mirrored == 0 || wedges[i].angle < THIN_WEDGE)
            continue;
        for (int more = 0; more < 3; more++) {
            double flank = wedges[i].angle / (ceil(wedges[i].angle / most) + more);
            double triangles = triangles_of(wedges, count, flank, most);
            if (triangles < fewest || (triangles == fewest && flank < best * (1 - TIE))) {
                fewest = triangles;
                best = flank;
            }
        }
    }
    return best;
}
