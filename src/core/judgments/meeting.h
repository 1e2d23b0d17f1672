/* One pair's majority, as one of its two items sees it. */
#ifndef RS_MEETING_H
#define RS_MEETING_H

#include <stdint.h>

typedef enum RsVerdict
{
	RS_OTHER_FIRST,
	RS_OTHER_SECOND,
	RS_TIED,
	RS_UNANSWERED
} RsVerdict;

static inline RsVerdict
rs_verdict_for(float own_wins, float other_wins)
{
	if (own_wins == other_wins)
		return own_wins > 0 ? RS_TIED : RS_UNANSWERED;
	return (RsVerdict) (RS_OTHER_FIRST + (own_wins > other_wins));
}

/* The other item, or its position, with the verdict in the two low bits. */
typedef uint32_t RsMeeting;

static inline RsMeeting
rs_meeting(int32_t other, RsVerdict verdict)
{
	return (uint32_t) other << 2 | verdict;
}

static inline int32_t
rs_other_of(RsMeeting meeting)
{
	return (int32_t) (meeting >> 2);
}

static inline RsVerdict
rs_verdict_of(RsMeeting meeting)
{
	return (RsVerdict) (meeting & 3);
}

#endif
