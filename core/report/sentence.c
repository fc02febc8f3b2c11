#include "report/sentence.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

static const char *text_of(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

static double number_of(const json_t *object, const char *name)
{
    return json_number_value(json_object_get(object, name));
}

/* Such as "12,345". */
static const char *grouped(double count, pool *memory)
{
    if (count < 1000)
        return pool_print(memory, "%.0f", count);
    return pool_print(memory, "%s,%03.0f", grouped(floor(count / 1000), memory), fmod(count, 1000));
}

static const json_t *best_of(const json_t *result)
{
    return json_array_get(json_object_get(result, "minima"), 0);
}

static bool maximizes(const json_t *result)
{
    return json_is_true(json_object_get(result, "maximize"));
}

static const char *evidence(const json_t *result, pool *memory)
{
    const double times = number_of(result, "times_found");
    if (!json_is_true(json_object_get(result, "converged")))
        return maximizes(result) ? "at a point that is not converged to a maximum"
                                 : "at a point that is not converged to a minimum";
    if (times > 1)
        return pool_print(memory, "reached from %s independent starts%s", grouped(times, memory),
                          number_of(best_of(result), "times_found") < times ? " at several points"
                                                                            : "");
    return "reached only once";
}

const char *facts_sentence(const json_t *facts, pool *memory)
{
    const json_t *result = json_object_get(facts, "result");
    const char *state = text_of(facts, "state");
    const bool running = strcmp(state, "running") == 0, ended = strcmp(state, "finished") == 0;
    const bool success = json_is_true(json_object_get(result, "success"));
    if (ended && !success)
        return pool_print(memory, "The search failed: %s.", text_of(result, "message"));
    const char *opening = running                         ? "The search is running"
                          : strcmp(state, "stopped") == 0 ? "The search was stopped"
                                                          : "The search was cut off";
    if (!success)
        return pool_print(memory, "%s, and has saved no %s yet.", opening,
                          json_is_array(json_object_get(result, "x")) ? "feasible point"
                                                                      : "finite energy");

    const char *energy = text_of(best_of(result), "text");
    const double calls = number_of(result, "nfev");
    const char *cost =
        pool_print(memory, "%s evaluation%s", grouped(calls, memory), calls == 1 ? "" : "s");
    const char *best = maximizes(result) ? "highest value" : "lowest energy";
    if (ended)
        return pool_print(memory, "The %s in %s is %s, %s.", best, cost, energy,
                          evidence(result, memory));
    return pool_print(memory, "%s. The %s in %s so far is %s, %s.", opening, best, cost, energy,
                      evidence(result, memory));
}
