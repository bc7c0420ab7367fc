/* The handlers of the routes that say what the server is, and of its page. */
#ifndef FANO_HTTP_ABOUT_H
#define FANO_HTTP_ABOUT_H

#include "http/request.h"

void get_info(request *call);
void get_openapi(request *call);
void get_page(request *call);

#endif
