/* The daemon's life: open the data, serve until a signal comes, drain and close. */
#ifndef FANO_HTTP_SERVE_H
#define FANO_HTTP_SERVE_H

#include "service/config.h"

fano_status serve(config *settings, fano_error *error);

#endif
