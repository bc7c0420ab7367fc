/* A field's picture. */
#ifndef FANO_WORKER_RENDER_PICTURE_H
#define FANO_WORKER_RENDER_PICTURE_H

#include "worker/render/subject.h"

fano_field_writer fano_write_png;

#endif
