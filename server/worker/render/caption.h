/* The two lines that head a field's picture. Each returns `line`. */
#ifndef FANO_WORKER_RENDER_CAPTION_H
#define FANO_WORKER_RENDER_CAPTION_H

#include "worker/render/subject.h"

enum { FANO_CAPTION_LENGTH = 320 };

const char *fano_caption_title(char line[FANO_CAPTION_LENGTH], const fano_subject *subject);
const char *fano_caption_facts(char line[FANO_CAPTION_LENGTH], const fano_subject *subject);

#endif
