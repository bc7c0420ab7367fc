/* Solving a cheap spec at once, without making a job of it. */
#ifndef FANO_HTTP_PREVIEW_H
#define FANO_HTTP_PREVIEW_H

#include "http/request.h"

/* Previews may take half the helpers, so that fields and fits go on, and one for each user. */
void preview_gate_init(gate *door, const config *settings);

void post_preview(request *call);

#endif
