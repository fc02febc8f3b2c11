#include "daemon/wire.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *wire_string(const char *text)
{
    json_t *plain = text ? json_string(text) : json_null();
    if (plain || !text)
        return plain;
    error unreadable;
    char *mended = text_decode("the text", text, strlen(text), NULL, &unreadable);
    json_t *made = json_string(mended ? mended : unreadable.message);
    free(mended);
    return made;
}

json_t *wire_real(double number) { return isfinite(number) ? json_real(number) : json_null(); }

const char *wire_get_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

double wire_get_number(const json_t *object, const char *name)
{
    const json_t *member = json_object_get(object, name);
    return json_is_number(member) ? json_number_value(member) : NAN;
}
