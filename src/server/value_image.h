/* Values as they are stored, whatever their type's equality says, and whether or not it has one. */
#ifndef VALUE_IMAGE_H
#define VALUE_IMAGE_H

#include "server/values.h"

/* The image of a value passed in the Datum itself, whose other bytes may hold anything. */
static inline uint64
word_image(Datum value, uint16 length)
{
	return length < sizeof(uint64) ? value & ((UINT64CONST(1) << (8 * length)) - 1) : value;
}

/* Both ignore compression and the headers of rows. They may leave garbage. */
extern uint64 image_hash(const ValueType *type, Datum value);
extern bool images_match(const ValueType *type, Datum one, Datum other);

/* Whether values of the type are known to be equal only when their images match. */
extern bool equality_is_by_image(const ValueType *type);

#endif
