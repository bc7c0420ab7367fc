/* The handlers of the routes that serve what is in a job's folder. */
#ifndef FANO_HTTP_FILES_H
#define FANO_HTTP_FILES_H

#include "http/request.h"

void get_spec(request *call);
void get_log(request *call);
void get_result(request *call);
void get_csv(request *call);
void get_plot(request *call);
void get_points(request *call);
void get_point(request *call);
void get_field_vtu(request *call);
void get_field_png(request *call);
void get_field_json(request *call);

#endif
