/* Reading JSON that comes from outside, with the server's own parser. */
#ifndef LLM_JSON_H
#define LLM_JSON_H

#include "utils/jsonb.h"

/* Makes bytes from outside fit to be text in this database, by blanking what is not. */
extern void make_fit_for_database(char *bytes, size_t length);

/* NULL unless the text is an object or an array. */
extern JsonbValue *json_parse(const char *text);

/* Each of these takes NULL, and gives NULL, 0 or NaN for what is missing or of another type. */
extern JsonbValue *json_field(const JsonbValue *object, const char *name);
extern JsonbValue *json_element(const JsonbValue *array, int index);
extern int json_length(const JsonbValue *array);
extern char *json_string(const JsonbValue *value);
extern double json_number(const JsonbValue *value);

#endif
