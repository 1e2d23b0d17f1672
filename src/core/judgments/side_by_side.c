/*
 * The members that began first propose first, and a new one begins only when all of them have left
 * room in the batch. No member asks anything that it would not have asked alone, so sharing a batch
 * costs no calls.
 */
#include "core/judgments/side_by_side.h"

typedef struct Running
{
	RsMember member;
	int32_t number;
	int32_t unanswered; /* its questions in the present batch */
} Running;

typedef struct SideBySide
{
	RsAsker asker;
	RsMembers members;
	int32_t begun;
	int32_t answered; /* running members that have had all their answers */
	int32_t running_count;
	Running running[];
} SideBySide;

static void
shift_items(const RsQuestion *question, int32_t by)
{
	for (int32_t at = 0; at < question->size; at++)
		question->items[at] += by;
}

/* Lends the member the rest of the batch. Returns how many questions it added. */
static int32_t
take_turn(RsMember *member, RsBatch *batch)
{
	RsBatch rest = {.questions = batch->questions + batch->count,
	                .room = (int32_t) RS_MIN(batch->room - batch->count, member->left),
	                .left = RS_MIN(batch->left - batch->count, member->left),
	                .judge_is_useless = batch->judge_is_useless};

	if (member->asker != NULL)
		member->asker->propose(member->asker, &rest);
	for (int32_t at = 0; member->first_item != 0 && at < rest.count; at++)
		shift_items(&rest.questions[at], member->first_item);
	member->left -= rest.count;
	batch->count += rest.count;
	return rest.count;
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	SideBySide *set = (SideBySide *) asker;
	RsMembers members = set->members;
	int32_t kept = 0;
	int32_t at = 0;

	/* Once nothing may be asked, every member still gets its turn, in which it finishes. */
	while ((!rs_batch_is_full(batch) || batch->left == 0) &&
	       (at < set->running_count || set->begun < members.count))
	{
		Running next = {.number = set->begun};

		if (at < set->running_count)
			next = set->running[at++];
		else
			next.member = members.begin(members.context, set->begun++);
		next.unanswered = take_turn(&next.member, batch);
		if (next.unanswered > 0)
			set->running[kept++] = next;
		else
			members.end(members.context, next.number, next.member.asker);
	}
	while (at < set->running_count)
		set->running[kept++] = set->running[at++];
	set->running_count = kept;
	set->answered = 0;
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	SideBySide *set = (SideBySide *) asker;
	Running *owner = &set->running[set->answered];

	RS_ASSERT(set->answered < set->running_count && owner->unanswered > 0);
	if (owner->member.first_item != 0)
		shift_items(question, -owner->member.first_item);
	owner->member.asker->absorb(owner->member.asker, question);
	set->answered += --owner->unanswered == 0;
}

RsAsker *
rs_side_by_side(RsHost *host, RsMembers members, int32_t most_running)
{
	size_t room = (size_t) RS_MIN(most_running, members.count);
	SideBySide *set = rs_resize(host, NULL, 1, sizeof(SideBySide) + room * sizeof(Running));

	*set = (SideBySide){.asker = {propose, absorb}, .members = members};
	return &set->asker;
}
