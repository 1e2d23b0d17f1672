/* Keeps a user's value from spoiling the message that it is quoted in. */
#include "postgres.h"

#include "catalog/namespace.h"
#include "mb/pg_wchar.h"

#include "server/client_text.h"

/* Whether the character of `length` bytes would reach the client. */
static bool
can_be_sent(Oid conversion, char *character, int length)
{
	unsigned char converted[MAX_MULTIBYTE_CHAR_LEN * MAX_CONVERSION_GROWTH + 1];

	return OidIsValid(conversion) &&
	       pg_do_encoding_conversion_buf(conversion, GetDatabaseEncoding(),
	                                     pg_get_client_encoding(), (unsigned char *) character,
	                                     length, converted, sizeof(converted), true) == length;
}

char *
make_fit_for_client(char *message)
{
	int server = GetDatabaseEncoding();
	int client = pg_get_client_encoding();
	char *end = message;
	Oid conversion;

	if (client == server || client == PG_SQL_ASCII)
		return message;
	/* A SQL_ASCII database converts nothing, but checks its bytes as the client's encoding. */
	if (server == PG_SQL_ASCII && pg_verify_mbstr(client, message, (int) strlen(message), true))
		return message;
	conversion = FindDefaultConversionProc(server, client);
	for (char *next = message; *next != '\0';)
	{
		int length = pg_encoding_mblen_bounded(server, next);

		if (!IS_HIGHBIT_SET(*next) || can_be_sent(conversion, next, length))
		{
			memmove(end, next, length);
			end += length;
		}
		else
			*end++ = '?';
		next += length;
	}
	*end = '\0';
	return message;
}
