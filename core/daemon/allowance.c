#include "daemon/allowance.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

typedef struct unit {
    const char *name;
    double size;
} unit;

static const unit times[] = {{"", 1},     {"s", 1},     {"m", 60}, {"min", 60},
                             {"h", 3600}, {"d", 86400}, {0}};
static const unit sizes[] = {{"", 1},     {"M", 1},     {"MB", 1},     {"MiB", 1},
                             {"G", 1024}, {"GB", 1024}, {"GiB", 1024}, {0}};

static bool parse_amount(const char *text, const unit *units, double *amount)
{
    *amount = NAN;
    if (!text)
        return true;
    const size_t digits = strspn(text, "0123456789.eE+- ");
    for (const unit *u = units; u->name; u++)
        if (strcasecmp(text + digits, u->name) == 0 && text_to_real(text, digits, amount))
            *amount *= u->size;
    return *amount > 0 && isfinite(*amount);
}

bool allowance_parse_time(const char *option, const char *text, double *seconds, error *err)
{
    return parse_amount(text, times, seconds) ||
           fail(err, "%s takes seconds above 0, or a time such as 30m or 2h, not %s", option, text);
}

bool allowance_parse(const char *time_limit, const char *memory_limit, allowance *a, error *err)
{
    if (!allowance_parse_time("--time-limit", time_limit, &a->seconds, err))
        return false;
    return parse_amount(memory_limit, sizes, &a->mebibytes) ||
           fail(err, "--memory-limit takes MiB above 0, or a size such as 2G, not %s",
                memory_limit);
}
