/*
 * A reply should be the JSON that was asked for. Where a server ignores the schema it may be prose,
 * which counts only where it is beyond doubt: a wrong verdict is stored for good. Of a reply that
 * was cut short, only whole JSON counts.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "json.h"
#include "verdicts.h"

#define NO_VERDICT NAN
#define CLAUSE_ENDS "\n.,;:!?(-"
/* A longer clause that ends in a label is more likely a remark than a verdict. */
#define MOST_WORDS 5

static const char *const markers[] = {"answer", "winner", "verdict", "choice", NULL};
static const char *const hedges[] = {"not",    "no",      "t",      "or",      "and",   "than",
                                     "over",   "vs",      "versus", "against", "with",  "to",
                                     "like",   "unlike",  "beats",  "worse",   "worst", "loser",
                                     "weaker", "weakest", NULL};

static bool
is_one_of(const char *word, const char *const *words)
{
	for (; *words != NULL; words++)
		if (pg_strcasecmp(word, *words) == 0)
			return true;
	return false;
}

static const char *
after_thoughts(const char *text)
{
	const char *end;

	while ((end = strstr(text, "</think>")) != NULL)
		text = end + strlen("</think>");
	return strstr(text, "<think>") != NULL ? "" : text;
}

/* The object may stand in a Markdown fence, or among other words. */
static const JsonbValue *
field_in(const char *text, const char *name)
{
	const char *start = strchr(text, '{');
	const char *end = strrchr(text, '}');

	if (start == NULL || end == NULL || end < start)
		return NULL;
	return json_field(json_parse(pnstrdup(start, end - start + 1)), name);
}

/* "N/A" is one word, and a word of another script may say anything about the label beside it. */
static bool
is_in_word(char byte)
{
	return IS_HIGHBIT_SET(byte) || isalnum((unsigned char) byte) || byte == '/';
}

/* Its first words. One more than MOST_WORDS means that there are too many. */
typedef struct Clause
{
	const char *words[MOST_WORDS + 1];
	int count;
} Clause;

static Clause
clause_of(const char *text, size_t length)
{
	Clause clause = {0};

	for (size_t at = 0, start = 0; at <= length && clause.count <= MOST_WORDS; at++)
		if (at == length || !is_in_word(text[at]))
		{
			if (at > start)
				clause.words[clause.count++] = pnstrdup(text + start, at - start);
			start = at + 1;
		}
	return clause;
}

/* A small "a" among other words is the article. */
static double
label_value(const char *word, bool is_alone)
{
	if (pg_strcasecmp(word, "tie") == 0)
		return 0.5;
	if (strcmp(word, "A") == 0 || (is_alone && strcmp(word, "a") == 0))
		return 1;
	return pg_strcasecmp(word, "B") == 0 ? 0 : NO_VERDICT;
}

static bool
praises(const Clause *clause, int at)
{
	const char *const *next = &clause->words[at + 1];
	int left = clause->count - at - 1;

	return (left >= 1 && is_one_of(next[0], (const char *const[]){"wins", "because", NULL})) ||
	       (left >= 2 && strcmp(next[0], "is") == 0 && strcmp(next[1], "better") == 0);
}

/* As in "B", "Slogan A", "I prefer B" or "Text A is better than B". `rest` follows the clause. */
static double
verdict_of(Clause clause, const char *rest)
{
	/* "Slogan A, while clear, ..." goes on to say something else. */
	bool is_whole = *rest == '\0' || strchr("\n.;!", *rest) != NULL || clause.count == 1 ||
	                strncmp(rest, ", because", strlen(", because")) == 0;

	/* "Text A:" is a heading, and "A?" a question. */
	if (*rest == ':' || *rest == '?')
		return NO_VERDICT;
	for (int at = 0; at < clause.count && !is_one_of(clause.words[at], hedges); at++)
	{
		double value = label_value(clause.words[at], clause.count == 1);

		if (!isnan(value))
			return (is_whole && at == clause.count - 1 && at < MOST_WORDS) || praises(&clause, at)
			           ? value
			           : NO_VERDICT;
	}
	return NO_VERDICT;
}

/* A verdict after "Answer:" comes first, then one that opens the reply, then one that closes it. */
static double
winner_in_prose(const char *text)
{
	double first = NO_VERDICT;
	double last = NO_VERDICT;
	double marked = NO_VERDICT;
	bool is_first = true;
	bool follows_marker = false;

	for (size_t length; *text != '\0'; text += length + (text[length] != '\0'))
	{
		Clause clause = clause_of(text, length = strcspn(text, CLAUSE_ENDS));

		CHECK_FOR_INTERRUPTS();
		if (clause.count == 0)
			continue;
		last = verdict_of(clause, text + length);
		if (is_first)
			first = last;
		if (follows_marker && !isnan(last))
			marked = last;
		is_first = false;
		follows_marker = is_one_of(clause.words[clause.count - 1], markers) &&
		                 (text[length] == ':' || (text[length] == '\n' && clause.count <= 2));
	}
	if (!isnan(marked))
		return marked;
	if (isnan(first) || isnan(last))
		return isnan(first) ? last : first;
	return first == last ? first : NO_VERDICT;
}

static double
label_of_token(const JsonbValue *token)
{
	const char *text = json_string(json_field(token, "token"));
	Clause clause = text != NULL ? clause_of(text, strlen(text)) : (Clause){0};

	return clause.count == 1 ? label_value(clause.words[0], false) : NO_VERDICT;
}

/* From the alternatives to the token that gave the verdict, if only one can have. */
static double
chance_from_tokens(const JsonbValue *tokens, double verdict)
{
	const JsonbValue *choices = NULL;
	int mentions = 0;
	double wins = 0;
	double total = 0;

	for (int at = 0; at < json_length(tokens); at++)
	{
		const char *text = json_string(json_field(json_element(tokens, at), "token"));

		CHECK_FOR_INTERRUPTS();
		if (text != NULL && strstr(text, "</think>") != NULL)
			mentions = 0;
		if (label_of_token(json_element(tokens, at)) == verdict && mentions++ == 0)
			choices = json_field(json_element(tokens, at), "top_logprobs");
	}
	for (int at = 0; at < json_length(choices); at++)
	{
		const JsonbValue *choice = json_element(choices, at);
		double value = label_of_token(choice);
		double chance = exp(json_number(json_field(choice, "logprob")));

		if (!isnan(value) && chance <= 1)
		{
			wins += chance * value;
			total += chance;
		}
	}
	return mentions == 1 && total > 0 ? wins / total : verdict;
}

double
read_winner(const Reply *reply)
{
	const char *text = after_thoughts(reply->text);
	const char *named = json_string(field_in(text, "winner"));
	double verdict = NO_VERDICT;

	if (named != NULL || reply->kind == REPLY_ANSWER)
		verdict = winner_in_prose(named != NULL ? named : text);
	return isnan(verdict) ? verdict : chance_from_tokens(reply->tokens, verdict);
}

/* Returns false for a number that is out of range, or was given before. */
static bool
add_to_order(double number, int count, int *order, int *length)
{
	if (!(number >= 1 && number <= count && number == floor(number)))
		return false;
	for (int at = 0; at < *length; at++)
		if (order[at] == (int) number - 1)
			return false;
	order[(*length)++] = (int) number - 1;
	return true;
}

/* As in "[3] > [1] > [2]". Numbers among words, or any that do not fit, may mean something else. */
static int
order_in_prose(const char *text, int count, int *order)
{
	int length = 0;

	for (text += strcspn(text, "0123456789"); *text != '\0'; text += strcspn(text, "0123456789"))
	{
		char *end;

		if (!add_to_order((double) strtol(text, &end, 10), count, order, &length))
			return 0;
		text = end + strspn(end, " \n\"[],>");
		if (!isdigit((unsigned char) *text))
			return length > 1 && strpbrk(text, "0123456789") == NULL ? length : 0;
	}
	return 0;
}

int
read_order(const Reply *reply, int count, int *order)
{
	const char *text = after_thoughts(reply->text);
	const JsonbValue *numbers = field_in(text, "best_first");
	int length = 0;

	if (numbers == NULL)
		return reply->kind == REPLY_ANSWER ? order_in_prose(text, count, order) : 0;
	for (int at = 0; at < json_length(numbers) && length < count; at++)
	{
		const JsonbValue *number = json_element(numbers, at);
		const char *digits = json_string(number);
		double value = digits != NULL ? strtod(digits, NULL) : json_number(number);

		CHECK_FOR_INTERRUPTS();
		/* A model that counts from 0 may mean other texts by all its numbers. */
		if (value == 0)
			return 0;
		add_to_order(value, count, order, &length);
	}
	return length;
}
