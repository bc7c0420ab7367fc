/* A field for ParaView. */
#ifndef FANO_WORKER_RENDER_VTU_H
#define FANO_WORKER_RENDER_VTU_H

#include "worker/render/subject.h"

fano_field_writer fano_write_vtu;

#endif
