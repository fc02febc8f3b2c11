#include "run/json.h"

#include "base/cpu.h"
#include "base/install.h"
#include "run/constraint_table.h"
#include "run/json_value.h"
#include "run/parameters.h"

#include <inttypes.h>

enum { RESULT_FORMAT = 1 };

static json_t *count(uint64_t number) { return json_integer((json_int_t)number); }

static json_t *minima(const result *r)
{
    json_t *array = json_array();
    for (size_t i = 0; i < r->minimum_count; i++) {
        const result_minimum *m = &r->minima[i];
        array =
            json_appended(array, json_pack("{so so ss sb so}", "fun", json_from_number(m->energy),
                                           "times_found", count(m->times_found), "found_by",
                                           strategy_name(m->found_by), "converged", m->converged,
                                           "x", json_from_numbers(m->x, r->dimension)));
    }
    return array;
}

static json_t *calls_by_strategy(const result *r)
{
    json_t *object = json_object();
    for (size_t k = 0; k < r->spender_count; k++)
        json_object_set_new(object, r->nfev_by[k].name, count(r->nfev_by[k].calls));
    return object;
}

static json_t *figures(const outcome *o)
{
    json_t *object = json_object();
    for (size_t i = 0; i < o->figure_count; i++)
        json_object_set_new(object, o->figures[i].name, json_from_number(o->figures[i].value));
    return object;
}

static json_t *names(const problem *p)
{
    json_t *array = p->names ? json_array() : json_null();
    for (size_t j = 0; p->names && j < p->dimension; j++)
        array = json_appended(array, json_from_text(p->names->name(p->instances[0][0], j)));
    return array;
}

static json_t *warnings(const outcome *o)
{
    json_t *array = json_array();
    for (size_t i = 0; i < o->warning_count; i++)
        array = json_appended(array, json_from_text(o->warnings[i]));
    return array;
}

bool outcome_write_json(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    const task *t = o->task;
    const struct {
        const char *name;
        json_t *value;
    } fields[] = {
        {"success", json_boolean(r->success)},
        {"status", json_from_text(status_name(r->status))},
        {"message", json_from_text(r->message)},
        {"fun", json_from_number(r->fun)},
        {"fun_stderr", json_from_number(r->fun_stderr)},
        {"maximize", json_boolean(t->problem.maximize)},
        {"converged", json_boolean(r->converged)},
        {"rechecked", json_boolean(r->rechecked)},
        {"found_by", json_from_text(r->x ? strategy_name(r->found_by) : NULL)},
        {"times_found", count(r->times_found)},
        {"nfev", count(r->nfev)},
        {"nfev_by", calls_by_strategy(r)},
        {"nfev_at_best", count(r->nfev_at_best)},
        {"nonfinite", count(r->nonfinite)},
        {"rounds", count(r->rounds)},
        {"seconds", json_from_number(r->seconds)},
        {"plugin", json_from_text(t->problem.plugin->name)},
        {"dimension", count(r->dimension)},
        {"method", json_from_text(config_get(&t->config, "search", "method")->as.text)},
        {"threads", count(t->problem.workers + t->problem.other_workers)},
        {"ranks", count(1 + t->problem.other_ranks)},
        {"cpu", json_from_text(cpu_name(t->problem.cpu))},
        {"version", json_from_text(PROGRAM_VERSION)},
        {"headline", json_from_text(o->headline[0] ? o->headline : NULL)},
        {"searched", json_boolean(o->searched)},
        {"figures", figures(o)},
        {"warnings", warnings(o)},
        {"names", names(&t->problem)},
        {"x", json_from_numbers(r->x, r->dimension)},
        {"stderr", parameters_stderr_json(r)},
        {"covariance", parameters_covariance_json(r)},
        {"correlation", parameters_correlation_json(r)},
        {"maxcv", json_from_number(r->x ? r->maxcv : NAN)},
        {"constraints", constraint_table_json(o, COLUMN_VALUE)},
        {"constraint_names", constraint_table_json(o, COLUMN_NAME)},
        {"constraint_limits", constraint_table_json(o, COLUMN_LIMITS)},
        {"constraint_tolerance", json_from_number(t->problem.constraint_tolerance)},
        {"active", constraint_table_json(o, COLUMN_ACTIVE)},
        {"multipliers", constraint_table_json(o, COLUMN_MULTIPLIER)},
        {"minima", minima(r)},
    };
    /* Jansson's integers are signed, and a seed needs all 64 bits. */
    fprintf(out, "{\"format\": %d, \"seed\": %" PRIu64, RESULT_FORMAT, r->seed);
    bool whole = true;
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        whole = whole && fields[i].value;
        fprintf(out, ", \"%s\": ", fields[i].name);
        json_dumpf(fields[i].value, out, JSON_ENCODE_ANY);
        json_decref(fields[i].value);
    }
    fputs("}\n", out);
    return whole;
}
