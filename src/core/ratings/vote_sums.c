/* Turns each vote so that its lower item comes first, and adds it to the sum that has its key. */
#include "core/ratings/vote_sums.h"

RsSumTable
rs_vote_sums_create(RsHost *host, int32_t effects)
{
	return rs_sum_table_create(host, sizeof(RsRecord) / sizeof(double),
	                           sizeof(RsVoteSum) + effects * sizeof(double));
}

bool
rs_vote_sums_add(RsSumTable *sums, RsVoteKey key, const double *covariates, double chance,
                 double weight)
{
	bool turned = key.a > key.b;
	RsVoteKey ordered = {key.group, key.judge, RS_MIN(key.a, key.b), RS_MAX(key.a, key.b)};
	uint64_t seed = rs_scramble((uint64_t) key.group << 32 | (uint64_t) key.judge);
	int32_t effects = rs_effects_in(sums);
	RsVoteSum *vote = rs_sum_table_add(sums, rs_hash_vote(seed, key.a, key.b, covariates, effects));

	if (vote == NULL)
		return false;
	vote->record = rs_record_turned(rs_record_of(chance, weight), turned);
	vote->key = ordered;
	for (int32_t effect = 0; effect < effects; effect++)
		vote->covariates[effect] = rs_covariate_turned(covariates[effect], turned);
	return true;
}
