/* A hash table of sums whose size depends on the number of covariates. */
#include "core/ratings/vote_sums.h"

#include <string.h>

#include "core/base/random.h"
#include "core/judgments/job.h"

RsVoteSums
rs_vote_sums_create(RsHost *host, int32_t effects)
{
	return (RsVoteSums){.host = host,
	                    .effects = effects,
	                    .stride = sizeof(RsVoteSum) + (size_t) effects * sizeof(double),
	                    .index = rs_index_create(host)};
}

static bool
belong_together(const RsVoteSum *one, const RsVoteSum *other, int32_t effects)
{
	bool same = memcmp(&one->key, &other->key, sizeof(RsVoteKey)) == 0;

	for (int32_t effect = 0; effect < effects; effect++)
		same &= one->covariates[effect] == other->covariates[effect];
	return same;
}

static void
count_in(RsVoteSums *sums, const RsVoteSum *vote, uint32_t hash)
{
	RsNumberIndex *index = &sums->index;
	RsIndexSlot *slot = rs_index_probe(index, rs_index_home(index, hash), hash);

	for (; slot->number_plus_one != 0; slot = rs_index_probe(index, slot + 1, hash))
	{
		RsVoteSum *sum = rs_vote_sum(sums, slot->number_plus_one - 1);

		if (belong_together(sum, vote, sums->effects))
		{
			rs_record_add(&sum->record, vote->record);
			return;
		}
	}
	rs_index_fill(sums->host, index, slot, hash);
	memmove(rs_vote_sum(sums, sums->count++), vote, sums->stride);
}

static void
count_waiting(RsVoteSums *sums)
{
	size_t first = sums->count;

	for (int32_t at = 0; at < sums->waiting; at++)
		count_in(sums, rs_vote_sum(sums, first + at), sums->hashes[at]);
	rs_tick(sums->host, (size_t) sums->waiting * (1 + sums->effects));
	sums->waiting = 0;
}

bool
rs_vote_sums_add(RsVoteSums *sums, RsVoteKey key, const double *covariates, double chance,
                 double weight)
{
	bool turned = key.a > key.b;
	RsRecord record = chance == RS_NO_ANSWER ? (RsRecord){0} : rs_record_of(chance, weight);
	int32_t low = RS_MIN(key.a, key.b);
	int32_t high = RS_MAX(key.a, key.b);
	uint64_t hash = rs_scramble((uint64_t) key.group << 32 | (uint64_t) key.judge) ^
	                ((uint64_t) low << 32 | (uint64_t) high);
	RsVoteSum *vote;

	if (sums->count + sums->waiting == sums->capacity)
	{
		if (sums->capacity == RS_MAX_INDEXED)
			return false;
		sums->capacity =
		    RS_MIN(sums->capacity + sums->capacity / 4 + 2 * RS_WAITING_VOTES, RS_MAX_INDEXED);
		sums->bytes = rs_resize(sums->host, sums->bytes, sums->capacity, sums->stride);
	}
	vote = rs_vote_sum(sums, sums->count + sums->waiting);
	vote->key = (RsVoteKey){key.group, key.judge, low, high};
	/* Which way a vote is turned cannot be predicted, so it picks by index and not by a branch. */
	vote->record = (RsRecord){((double[]){record.wins, record.losses})[turned], record.ties,
	                          ((double[]){record.losses, record.wins})[turned]};
	for (int32_t effect = 0; effect < sums->effects; effect++)
	{
		/* Adding zero turns a negative zero into a plain one. */
		vote->covariates[effect] = covariates[effect] * (1 - 2 * turned) + 0.0;
		hash = rs_scramble(hash) ^ rs_bits_of(vote->covariates[effect]);
	}
	sums->hashes[sums->waiting] = (uint32_t) rs_scramble(hash);
	RS_PREFETCH(rs_index_home(&sums->index, sums->hashes[sums->waiting]));
	if (++sums->waiting == RS_WAITING_VOTES)
		count_waiting(sums);
	return true;
}

void
rs_vote_sums_finish(RsVoteSums *sums)
{
	count_waiting(sums);
	rs_release(sums->host, sums->index.slots);
	sums->index.slots = NULL;
	sums->capacity = sums->count;
	sums->bytes = rs_resize(sums->host, sums->bytes, sums->capacity, sums->stride);
}
