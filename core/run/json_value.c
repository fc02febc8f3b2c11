#include "run/json_value.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_from_number(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

json_t *json_from_numbers(const double *numbers, size_t count)
{
    json_t *array = numbers ? json_array() : json_null();
    for (size_t i = 0; numbers && i < count; i++)
        array = json_appended(array, json_from_number(numbers[i]));
    return array;
}

json_t *json_from_text(const char *text)
{
    json_t *made = json_string(text);
    if (made || !text)
        return made ? made : json_null();
    error ignored;
    char *decoded = text_decode("", text, strlen(text), NULL, &ignored);
    made = json_string(decoded ? decoded : "?");
    free(decoded);
    return made;
}

json_t *json_appended(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}
