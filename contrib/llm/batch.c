/* Keeps as many requests in flight as the pace allows, and tries failed ones again. */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "portability/instr_time.h"
#include "utils/memutils.h"

#include "batch.h"
#include "messages.h"
#include "verdicts.h"

/* A cancel is seen after this long at most. */
#define LONGEST_WAIT 0.05
/* The pause before another try starts at the first, and doubles up to the second. */
#define FIRST_PAUSE 0.5
#define LONGEST_PAUSE 30.0

typedef struct Request
{
	Transfer transfer;
	Question *question; /* NULL while it is not in use */
	Extras extras;
	double sent;
	size_t bytes;
	int in_flight; /* when it was sent, itself included */
	bool was_alone;
} Request;

struct Batch
{
	MemoryContext memory;
	MemoryContext scratch;
	MemoryContextCallback cleanup;
	ModelServer server;
	Task task;
	const char *wording;
	char *openings[2][2]; /* by whether they have the schema, and logprobs */
	Question *questions;
	int count;
	int started;
	List *to_retry;
	Request *requests;
	int room;
	int in_flight;
	Reply failure; /* the first that is final; it has no text until then */
	int failed_attempts;
};

static double
now(void)
{
	instr_time time;

	INSTR_TIME_SET_CURRENT(time);
	return INSTR_TIME_GET_DOUBLE(time);
}

static void
abandon_requests(void *context)
{
	Batch *batch = context;

	for (int at = 0; at < batch->room; at++)
		transfer_end(&batch->requests[at].transfer);
	if (batch->in_flight > 0 || transport_is_short_of_descriptors())
		transport_close();
}

Batch *
batch_begin(ModelServer server, Task task, const char *wording, Question *questions, int count)
{
	Batch *batch = palloc(sizeof(Batch));
	int room = Min(server.options.concurrency, count);

	*batch = (Batch){.memory = CurrentMemoryContext,
	                 .scratch = AllocSetContextCreate(CurrentMemoryContext, "rifflesort_llm",
	                                                  ALLOCSET_DEFAULT_SIZES),
	                 .cleanup = {.func = abandon_requests, .arg = batch},
	                 .server = server,
	                 .task = task,
	                 .wording = wording,
	                 .questions = questions,
	                 .count = count,
	                 .requests = palloc0(room * sizeof(Request)),
	                 .room = room};
	MemoryContextRegisterResetCallback(batch->memory, &batch->cleanup);
	return batch;
}

static void
send_question(Batch *batch, Question *question)
{
	Experience *experience = batch->server.experience;
	Extras extras = experience->accepted;
	Request *request = batch->requests;
	char **opening;
	const char *json;

	extras.logprobs &= batch->server.options.logprobs && batch->task == TASK_PAIR;
	opening = &batch->openings[extras.schema][extras.logprobs];
	if (*opening == NULL)
		*opening = MemoryContextStrdup(
		    batch->memory, request_opening(&batch->server, batch->task, batch->wording, extras));
	json = request_for(*opening, batch->task, question->texts, question->count);
	while (request->question != NULL)
		request++;
	*request = (Request){.question = question,
	                     .extras = extras,
	                     .sent = now(),
	                     .bytes = strlen(json),
	                     .in_flight = ++batch->in_flight,
	                     .was_alone = experience->pace.window < 2};
	transfer_start(&request->transfer, &batch->server, json);
	experience->requests++;
	MemoryContextReset(batch->scratch);
}

static Question *
take_due_question(Batch *batch)
{
	ListCell *cell;

	foreach (cell, batch->to_retry)
	{
		Question *question = lfirst(cell);

		if (question->not_before <= now())
		{
			batch->to_retry = list_delete_cell(batch->to_retry, cell);
			return question;
		}
	}
	/* A server that is down is not sent every question before the first has had all its tries. */
	if (batch->started == batch->count ||
	    list_length(batch->to_retry) >= batch->server.experience->pace.window)
		return NULL;
	return &batch->questions[batch->started++];
}

/* Returns a question that needs no request, if it comes to one. */
static Question *
send_questions(Batch *batch)
{
	const Pace *pace = &batch->server.experience->pace;
	Question *question;

	while (batch->failure.text == NULL && batch->in_flight < Min(batch->room, (int) pace->window) &&
	       now() >= pace->paused_until && transport_has_room() &&
	       (question = take_due_question(batch)) != NULL)
	{
		if (question->count < 2)
			return question;
		send_question(batch, question);
	}
	return NULL;
}

static void
give_up(Batch *batch, const Question *question, Reply reply)
{
	if (batch->failure.text != NULL)
		return;
	batch->failure = reply;
	batch->failure.text = MemoryContextStrdup(batch->memory, reply.text);
	batch->failed_attempts = question->attempts;
}

static void
ask_again(Batch *batch, Question *question, double pause)
{
	MemoryContext previous = MemoryContextSwitchTo(batch->memory);

	question->not_before = now() + pause;
	batch->to_retry = lappend(batch->to_retry, question);
	MemoryContextSwitchTo(previous);
}

static void
retry_or_give_up(Batch *batch, const Request *request, Reply reply)
{
	const ServerOptions *options = &batch->server.options;
	Pace *pace = &batch->server.experience->pace;
	Question *question = request->question;
	bool is_overloaded = reply.kind == REPLY_OVERLOADED;
	double backoff = Min(ldexp(FIRST_PAUSE, question->attempts), LONGEST_PAUSE);
	/* The server's own pause is believed once, but must not use up all tries in a moment. */
	double pause =
	    reply.pause >= 0 && question->attempts == 0 ? reply.pause : Max(reply.pause, backoff);

	/* A request that the server turned away for the sake of our others has not had its try. */
	question->attempts += !is_overloaded || request->was_alone || reply.status == 0;
	if (question->attempts >= options->attempts ||
	    reply.pause > Max(options->timeout, LONGEST_PAUSE))
	{
		give_up(batch, question, reply);
		return;
	}
	if (is_overloaded)
		pace_note_overload(pace, request->sent, now());
	if (reply.pause >= 0 || reply.status == 429)
		pace->paused_until = Max(pace->paused_until, now() + pause);
	ask_again(batch, question, pause);
}

static bool
take_verdict(const Batch *batch, Question *question, const Reply *reply)
{
	if (batch->task == TASK_LIST)
	{
		question->ordered = read_order(reply, question->count, question->order);
		return question->ordered > 0;
	}
	question->a_wins = read_winner(reply);
	return !isnan(question->a_wins);
}

/* Returns whether the question now has its answer, which may be that there is none. */
static bool
settle(Batch *batch, const Request *request, Reply reply)
{
	const ModelServer *server = &batch->server;
	Experience *experience = server->experience;
	Question *question = request->question;

	/* Until some request has fitted beside that cap, the texts may not be at fault. */
	if (reply.kind == REPLY_DECLINED && reply.blames_cap && experience->pace.fastest == 0)
		reply.kind = REPLY_REFUSED;
	switch (reply.kind)
	{
		case REPLY_ANSWER:
		case REPLY_CUT_SHORT:
			pace_note_reply(&experience->pace,
			                (Timing){now() - request->sent, request->in_flight, batch->in_flight},
			                server->options.timeout, server->options.concurrency);
			warn_if_truncated(server, &reply, request->bytes);
			if (take_verdict(batch, question, &reply))
				return true;
			if (reply.kind == REPLY_CUT_SHORT)
				give_up(batch, question, reply);
			else
				warn_of_unreadable(server, &reply);
			return reply.kind == REPLY_ANSWER;
		case REPLY_DECLINED:
			warn_of_declined(server, &reply, question->texts, question->count);
			return true;
		case REPLY_NO_SCHEMA:
		case REPLY_NO_LOGPROBS:
			experience->accepted.schema &= reply.kind != REPLY_NO_SCHEMA;
			experience->accepted.logprobs &= reply.kind != REPLY_NO_LOGPROBS;
			ask_again(batch, question, 0);
			return false;
		case REPLY_OVERLOADED:
		case REPLY_FAILED:
			retry_or_give_up(batch, request, reply);
			return false;
		case REPLY_REFUSED:
			give_up(batch, question, reply);
			return false;
	}
	pg_unreachable();
}

/* Settles the requests that are done, as far as the first that brings an answer. */
static Question *
take_answer(Batch *batch)
{
	Experience *experience = batch->server.experience;

	for (Request *request = batch->requests; request < batch->requests + batch->room; request++)
	{
		Question *question = request->question;
		Reply reply;
		bool is_answered;

		if (!request->transfer.is_done)
			continue;
		reply = read_reply(&request->transfer, request->extras);
		transfer_end(&request->transfer);
		experience->failures += reply.kind != REPLY_ANSWER;
		experience->input_tokens += (int64) reply.input_tokens;
		experience->output_tokens += (int64) reply.output_tokens;
		is_answered = settle(batch, request, reply);
		request->question = NULL;
		batch->in_flight--;
		MemoryContextReset(batch->scratch);
		if (is_answered)
			return question;
	}
	return NULL;
}

Question *
batch_next(Batch *batch)
{
	MemoryContext previous = MemoryContextSwitchTo(batch->scratch);
	Question *question;

	while ((question = take_answer(batch)) == NULL)
	{
		CHECK_FOR_INTERRUPTS();
		if (batch->in_flight == 0 && batch->failure.text != NULL)
			raise_failure(&batch->server, &batch->failure, batch->failed_attempts);
		if (batch->in_flight == 0 && batch->started == batch->count && batch->to_retry == NIL)
			break;
		question = send_questions(batch);
		if (question != NULL)
			break;
		transport_run(LONGEST_WAIT);
	}
	MemoryContextSwitchTo(previous);
	return question;
}
