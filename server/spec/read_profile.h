/* Reading a shape of the type `profile`. */
#ifndef FANO_SPEC_READ_PROFILE_H
#define FANO_SPEC_READ_PROFILE_H

#include "spec/reader.h"

/* All but its material. False if a member is at fault. */
bool fano_read_profile(fano_reader *reader, const fano_place *place, fano_shape *shape);

/* Warn of each profile of a valid structure that is cut off at y = 0. */
void fano_advise_on_profiles(fano_reader *reader, const fano_structure *structure);

#endif
