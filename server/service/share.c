/* The rule by which places are shared. */
#include "service/share.h"

bool share_allows(int64_t own, int64_t taken, int64_t places)
{
    int64_t left = places - taken;
    return own < left && (own < SHARE_FEW || left > places / 4);
}
