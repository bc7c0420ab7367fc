/* All of libfano.
 *
 * Source that was written for one version compiles and works with every later one. Later versions
 * only add functions, types, enumerators at the end of an enum, and members at the end of a struct,
 * where zero keeps the old behaviour. So zero-initialise every struct that you fill.
 *
 * A compiled program works with every later library of its soname, libfano.so.FANO_ABI_VERSION.
 * Structs lie in arrays and in each other, so none can grow without breaking such a program. Any
 * change to a struct's members therefore comes with a new soname, for which you recompile. */
#ifndef FANO_FANO_H
#define FANO_FANO_H

#define FANO_VERSION "0.2.0"
#define FANO_ABI_VERSION 1

#include "fano/field.h"
#include "fano/model.h"
#include "fano/propagation.h"
#include "fano/scan.h"
#include "fano/solve.h"
#include "fano/spectrum.h"
#include "fano/status.h"

#endif
