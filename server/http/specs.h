/* The handlers of the routes that check a spec or a material. */
#ifndef FANO_HTTP_SPECS_H
#define FANO_HTTP_SPECS_H

#include "http/request.h"
#include "spec/spec.h"

/* The spec in the request's body if this server can run it, or NULL after a refusal. */
fano_spec *specs_read(request *call);

/* Have a helper fit that spec's tables. A descriptor of its validation, or -1 after a refusal. */
int specs_validate_with_fits(request *call);

void post_validate(request *call);
void post_evaluate(request *call);
void get_materials(request *call);
void get_material(request *call);

#endif
