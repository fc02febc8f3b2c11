#include "saved.h"

#include "selection.h"

#include <stdlib.h>

enum { FORMAT, UNIT, OFFSET, OUTPUT_WEIGHT, FIRST_INPUT };

static bool check_options(const clm_setup *setup)
{
    static const char *const of_training[] = {"data",       "inputs", "ignore",
                                              "categories", "decay",  "holdout"};
    for (size_t i = 0; i < sizeof of_training / sizeof *of_training; i++)
        if (clm_text(setup, of_training[i]))
            return setup->fail(setup, of_training[i],
                               "\"%s\" is for training, and \"model\" only predicts; leave one out",
                               of_training[i]);
    if (clm_text(setup, "target") && !clm_text(setup, "test"))
        return setup->fail(setup, "target", "with \"model\", \"target\" needs a \"test\" table");
    return clm_text(setup, "predict") || clm_text(setup, "test") ||
           setup->fail(setup, "model",
                       "\"model\" needs \"predict\", a table to predict for, or \"test\", one to "
                       "be scored on");
}

static bool check_format(const clm_setup *setup, const clm_table *file)
{
    const char *path = clm_text(setup, "model");
    if (!file->names || file->columns < FIRST_INPUT + 2 ||
        strcasecmp(file->names[FORMAT], "format") != 0 ||
        strcasecmp(file->names[file->columns - 1], "bias") != 0)
        return setup->fail(setup, "model", "%s is not the weights.csv of a run of mlp.so", path);
    if (file->rows > MAX_HIDDEN)
        return setup->fail(setup, "model", "%s has more than the limit of %d units", path,
                           MAX_HIDDEN);
    const double *format = file->column(file, FORMAT), *unit = file->column(file, UNIT);
    for (size_t row = 0; format && unit && row < file->rows; row++) {
        if (format[row] != WEIGHTS_VERSION)
            return setup->fail(setup, "model", "%s has format %g, but this release reads format %d",
                               path, format[row], WEIGHTS_VERSION);
        if (unit[row] != (double)(row + 1))
            return setup->fail(setup, "model", "%s: unit %zu is missing or out of place", path,
                               row + 1);
    }
    return format && unit;
}

/* Without the apostrophe that clm_write_cell puts before a formula. */
static const char *plain_name(const char *name)
{
    return name + (name[0] == '\'' && strspn(name + 1, "=+-@") > 0);
}

/* `given` is a table of inputs. If it has a column of the whole name, that is no category. */
static bool add_input(dataset *data, const source *given, const char *name)
{
    const char *sign = strstr(name, LEVEL_SIGN);
    if (given->cells->named(given->table, name) < given->table->columns)
        sign = NULL;
    const size_t length = sign ? (size_t)(sign - name) : strlen(name);
    variable *v = data->variables + data->variable_count - (data->variable_count > 0);
    if (!sign || !v->categorical || strncmp(v->name, name, length) != 0 || v->name[length]) {
        v = &data->variables[data->variable_count++];
        *v = (variable){strndup(name, length), .categorical = sign != NULL};
    }
    return v->name && (!sign || variable_add_level(v, sign + strlen(LEVEL_SIGN)));
}

static bool read_variables(const clm_setup *setup, const clm_table *file, const source *given,
                           dataset *data)
{
    const size_t inputs = file->columns - FIRST_INPUT - 1;
    bool fine = (data->variables = calloc(inputs, sizeof(variable))) != NULL;
    for (size_t i = 0; fine && i < inputs; i++)
        fine = add_input(data, given, plain_name(file->names[FIRST_INPUT + i]));
    return fine || out_of_memory(setup);
}

/* A variable's categories are sorted, which those of an edited file may not be. */
static bool is_in_order(const clm_table *file, const dataset *data)
{
    bool same = FIRST_INPUT + data->inputs + 1 == file->columns;
    for (size_t i = 0; same && i < data->inputs; i++)
        same = strcmp(data->columns[i].name, plain_name(file->names[FIRST_INPUT + i])) == 0;
    return same;
}

static double *read_weights(const clm_setup *setup, const clm_table *file, dataset *data)
{
    const network net = {data->inputs, file->rows};
    if (!is_in_order(file, data))
        return setup->fail(setup, "model", "%s: the columns of its categories are out of order",
                           clm_text(setup, "model"));
    double *theta = calloc(network_weights(net), sizeof *theta);
    if (!theta)
        return setup->fail(setup, NULL, "not enough memory");
    for (size_t index = OFFSET; index < file->columns; index++) {
        const double *values = file->column(file, index);
        if (!values) {
            free(theta);
            return NULL;
        }
        /* The bias is the last input. */
        const size_t input = index < FIRST_INPUT ? 0 : index - FIRST_INPUT;
        for (size_t unit = 0; unit < net.hidden; unit++)
            if (index == OFFSET)
                data->columns[net.inputs].centre += values[unit];
            else
                theta[index == OUTPUT_WEIGHT ? unit : network_v(net, unit, input)] = values[unit];
    }
    return theta;
}

/* True if the inputs had no names and stood in their file's order, so that order alone is safe. */
static bool goes_by_order(const dataset *data)
{
    const size_t length = strlen(UNNAMED_COLUMN);
    unsigned long last = 0;
    for (const variable *v = data->variables; v < data->variables + data->variable_count; v++) {
        const unsigned long number =
            strncmp(v->name, UNNAMED_COLUMN, length) == 0 ? strtoul(v->name + length, NULL, 10) : 0;
        if (number <= last)
            return false;
        last = number;
    }
    return true;
}

static bool find_inputs(const clm_setup *setup, const dataset *data, source *s, bool with_target)
{
    const size_t count = data->variable_count, columns = s->table->columns;
    const bool named = source_has_name(s, 0);
    if (!named && !(goes_by_order(data) && columns == count + with_target))
        return setup->fail(setup, s->option,
                           "%s needs a header that names the model's inputs, such as \"%s\"",
                           s->path, data->variables[0].name);
    for (size_t i = 0; i < count; i++)
        if ((s->columns[i] = named ? selection_find(s, data->variables[i].name) : i) == columns)
            return false;
    return true;
}

/* The file does not name its target. Unless the user does, it is the last column of numbers that is
 * no input. */
static bool find_target(const clm_setup *setup, dataset *data, source *s)
{
    const clm_table *table = s->table;
    const char *label = clm_text(setup, "target");
    size_t target = label ? table->find(table, label, "target") : table->columns, candidates = 0;
    for (size_t index = 0; !label && index < table->columns; index++)
        if (!source_uses(s, data->variable_count, index) && !s->cells->is_text(table, index)) {
            target = index;
            candidates++;
        }
    if (target == table->columns || source_uses(s, data->variable_count, target))
        return setup->fail(setup, "test", "%s needs a column of targets beside the model's inputs",
                           s->path);
    s->columns[data->variable_count] = target;
    if (candidates > 1)
        WARN(setup,
             "%s: the target is taken to be \"%.40s\"; set problem.target to confirm or change it",
             s->path, source_name(s, target));
    return (data->target_name = strdup(source_name(s, target))) || out_of_memory(setup);
}

static bool load(const clm_setup *setup, const clm_table *file, source *test, dataset *data)
{
    source *fresh = &data->fresh_source;
    const bool tests = clm_text(setup, "test"), predicts = clm_text(setup, "predict");
    if ((tests && !source_open(setup, "test", file->columns, test)) ||
        (predicts && !source_open(setup, "predict", file->columns, fresh)) ||
        !read_variables(setup, file, tests ? test : fresh, data))
        return false;
    if (tests && !(find_inputs(setup, data, test, true) && find_target(setup, data, test)))
        return false;
    if (!tests && !(data->target_name = strdup("")))
        return out_of_memory(setup);
    return dataset_lay_out(setup, data) &&
           (!tests || dataset_read(setup, data, test, true, &data->test)) &&
           (!predicts || (find_inputs(setup, data, fresh, false) &&
                          dataset_read(setup, data, fresh, false, &data->fresh)));
}

double *saved_load(const clm_setup *setup, dataset *data, network *net)
{
    const clm_table *file = check_options(setup) ? clm_read_table(setup, "model") : NULL;
    source test = {0};
    const bool loaded = file && check_format(setup, file) && load(setup, file, &test, data);
    source_close(&test);
    if (!loaded)
        return NULL;
    *net = (network){data->inputs, file->rows};
    return read_weights(setup, file, data);
}
