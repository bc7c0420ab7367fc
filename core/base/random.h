/* A small seeded generator (SplitMix64), so that runs repeat on every machine. */
#ifndef FANO_BASE_RANDOM_H
#define FANO_BASE_RANDOM_H

#include <complex.h>
#include <math.h>
#include <stdint.h>

/* Scramble two words into one. */
static inline uint64_t fano_mix(uint64_t a, uint64_t b)
{
    uint64_t z = a + (b + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline uint64_t fano_random_bits(uint64_t *state)
{
    *state += 0x9e3779b97f4a7c15U;
    return fano_mix(*state, 0);
}

/* Uniform on [0, 1). */
static inline double fano_random_uniform(uint64_t *state)
{
    return (double)(fano_random_bits(state) >> 11) * 0x1p-53;
}

/* Uniform on a square, with mean 0 and E|z|^2 = 1. */
static inline double complex fano_random_complex(uint64_t *state)
{
    double re = fano_random_uniform(state) - 0.5;
    double im = fano_random_uniform(state) - 0.5;
    return sqrt(6) * (re + I * im);
}

#endif
