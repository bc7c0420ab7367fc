/* All of libfano. */
#ifndef FANO_FANO_H
#define FANO_FANO_H

#define FANO_VERSION "0.1.0"

#include "fano/field.h"
#include "fano/model.h"
#include "fano/solve.h"
#include "fano/spectrum.h"
#include "fano/status.h"

#endif
