/* Text from the database that is to go into a message. */
#ifndef CLIENT_TEXT_H
#define CLIENT_TEXT_H

/*
 * Replaces, in place, each character that the client's encoding lacks by a question mark. Sending
 * one would raise an error instead of the message.
 */
extern char *make_fit_for_client(char *message);

#endif
