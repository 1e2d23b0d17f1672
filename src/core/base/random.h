/* Seeded random numbers: the SplitMix64 generator of Steele, Lea and Flood. */
#ifndef RS_RANDOM_H
#define RS_RANDOM_H

#include <stdint.h>

typedef struct RsRandom
{
	uint64_t state;
} RsRandom;

/* A one-to-one scramble of 64 bits. */
static inline uint64_t
rs_scramble(uint64_t bits)
{
	bits += UINT64_C(0x9E3779B97F4A7C15);
	bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
	bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
	return bits ^ (bits >> 31);
}

static inline uint64_t
rs_hash_pair(uint64_t seed, uint64_t x, uint64_t y)
{
	return rs_scramble(rs_scramble(rs_scramble(seed) + x) + y);
}

/* In [0, 1). */
static inline double
rs_fraction_of(uint64_t bits)
{
	return (double) (bits >> 11) * 0x1p-53;
}

static inline RsRandom
rs_random_from(uint64_t seed)
{
	return (RsRandom){rs_scramble(~seed)};
}

static inline uint64_t
rs_random_bits(RsRandom *random)
{
	random->state += UINT64_C(0x9E3779B97F4A7C15);
	return rs_scramble(random->state);
}

static inline double
rs_random_fraction(RsRandom *random)
{
	return rs_fraction_of(rs_random_bits(random));
}

/* In [0, limit). */
static inline int32_t
rs_random_below(RsRandom *random, int32_t limit)
{
	return (int32_t) (rs_random_fraction(random) * limit);
}

#endif
