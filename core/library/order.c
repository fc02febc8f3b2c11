#include "library/order.h"

#include "base/c_locale.h"

#include <stdlib.h>
#include <string.h>

const char *order_keep(order *o, const char *text)
{
    return text ? pool_print(&o->memory, "%s", text) : NULL;
}

bool order_set(order *o, const char *name, const char *text, error *err)
{
    task_request *request = &o->request;
    if (!name || !strchr(name, '.') || strchr(name, '='))
        return fail(err, "a key is written SECTION.KEY, as in \"search.seed\", not \"%.60s\"",
                    name ? name : "");
    if (!text)
        return fail(err, "%s: the value is NULL; \"none\" unsets a key", name);
    if (strpbrk(text, "\r\n"))
        return fail(err, "%s: a value cannot hold a line break", name);
    if (request->override_count == MAX_OVERRIDES)
        return fail(err, "more than the limit of %d keys are set", MAX_OVERRIDES);
    request->overrides[request->override_count++] = pool_print(&o->memory, "%s=%s", name, text);
    return true;
}

bool order_set_numbers(order *o, const char *name, const double *numbers, size_t count, error *err)
{
    if (!numbers || count == 0 || count > MAX_DIMENSION)
        return fail(err, "%s: takes from 1 to %d numbers", name ? name : "", MAX_DIMENSION);
    char *text = malloc(count * sizeof ", -1.2345678901234567e-308"), *end = text;
    if (!text)
        return fail(err, "out of memory");
    const locale_t before = c_locale_enter();
    for (size_t i = 0; i < count; i++)
        end += sprintf(end, i ? ", %.17g" : "%.17g", numbers[i]);
    c_locale_leave(before);
    const bool set = order_set(o, name, text, err);
    free(text);
    return set;
}

task *order_load(order *o, error *err)
{
    task_request *request = &o->request;
    request->from_library = true;
    if (!request->table && o->options.earlier == EARLIER_RESUME)
        archive_complete_request(request, o->options.folder, &o->memory);
    request->missing_plugin_cause =
        "no plugin is named, by the caller, by an INI file or by a folder that is resumed";
    return pool_sufficed(&o->memory, err) ? task_load(request, err) : NULL;
}
