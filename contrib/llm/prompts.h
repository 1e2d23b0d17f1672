/* The body of a request. */
#ifndef LLM_PROMPTS_H
#define LLM_PROMPTS_H

#include "servers.h"

typedef enum Task
{
	TASK_PAIR,
	TASK_LIST
} Task;

/* All of a request but the texts, which many requests share. */
extern char *request_opening(const ModelServer *server, Task task, const char *question,
                             Extras extras);

/* The whole request, in UTF-8. The texts are values of type text. */
extern char *request_for(const char *opening, Task task, const Datum *texts, int count);

#endif
