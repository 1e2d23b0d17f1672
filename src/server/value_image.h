/* Values as they are stored, whatever their type's equality says, and whether or not it has one. */
#ifndef VALUE_IMAGE_H
#define VALUE_IMAGE_H

#include "server/values.h"

/* Of a value passed in the Datum itself, where only the type's own bytes are sure to be set. */
static inline uint64
word_image(Datum value, uint16 length)
{
	return length < sizeof(uint64) ? value & ((UINT64CONST(1) << (8 * length)) - 1) : value;
}

/* Compression and the headers of rows make no difference to either. Both may leave garbage. */
extern uint64 image_hash(const ValueType *type, Datum value);
extern bool images_match(const ValueType *type, Datum one, Datum other);

/* Whether values of the type are known to be equal only when their images match. */
extern bool equality_is_by_image(const ValueType *type);

#endif
