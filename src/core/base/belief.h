/* A normal distribution for something that is not known exactly. */
#ifndef RS_BELIEF_H
#define RS_BELIEF_H

typedef struct RsBelief
{
	double mean;
	double variance;
} RsBelief;

#endif
