#include "selection.h"

#include <stdlib.h>
#include <string.h>

static size_t position(const selection *chosen, size_t index)
{
    size_t at = 0;
    while (at < chosen->inputs && chosen->columns[at] != index)
        at++;
    return at;
}

static bool add_input(const clm_setup *setup, selection *chosen, const char *label, size_t index)
{
    if (position(chosen, index) < chosen->inputs)
        return setup->fail(setup, "inputs", "inputs lists column \"%s\" twice", label);
    chosen->columns[chosen->inputs++] = index;
    return true;
}

static void remove_input(selection *chosen, size_t index)
{
    const size_t at = position(chosen, index);
    if (at < chosen->inputs)
        memmove(chosen->columns + at, chosen->columns + at + 1,
                (--chosen->inputs - at) * sizeof *chosen->columns);
}

/* Follows the list of `inputs` or of `ignore`, if it is set. */
static bool follow_list(const clm_setup *setup, selection *chosen, const char *option,
                        size_t target)
{
    if (!clm_text(setup, option))
        return true;
    const clm_table *table = chosen->table;
    char *list = strdup(clm_text(setup, option)), *rest = list;
    bool fine = list || setup->fail(setup, NULL, "not enough memory");
    while (fine && rest) {
        char *label = strsep(&rest, ",");
        label += strspn(label, " \t\n");
        for (char *end = strchr(label, '\0'); end > label && strchr(" \t\n", end[-1]);)
            *--end = '\0';
        const size_t index = table->find(table, label, option);
        if (index == table->columns)
            fine = false;
        else if (index == target)
            fine = setup->fail(setup, option,
                               "column \"%s\" is the target; name another with \"target\"", label);
        else if (strcmp(option, "inputs") == 0)
            fine = add_input(setup, chosen, label, index);
        else
            remove_input(chosen, index);
    }
    free(list);
    return fine;
}

bool selection_read(const clm_setup *setup, selection *chosen)
{
    const clm_table *table = clm_read_table(setup, "data");
    *chosen = (selection){.table = table};
    if (!table)
        return false;
    if (table->columns < 2)
        return setup->fail(setup, "data", "%s has one column, but needs an input and a target",
                           clm_text(setup, "data"));
    const char *label = clm_text(setup, "target");
    const size_t target = label ? table->find(table, label, "target") : table->columns - 1;
    if (target == table->columns)
        return false;
    if (!(chosen->columns = calloc(table->columns, sizeof *chosen->columns)))
        return setup->fail(setup, NULL, "not enough memory");
    for (size_t index = 0; !clm_text(setup, "inputs") && index < table->columns; index++)
        if (index != target)
            chosen->columns[chosen->inputs++] = index;
    if (!follow_list(setup, chosen, "inputs", target) ||
        !follow_list(setup, chosen, "ignore", target))
        return false;
    if (chosen->inputs == 0)
        return setup->fail(setup, "ignore", "ignore leaves no input");
    chosen->columns[chosen->inputs] = target;
    return true;
}

bool has_name(const clm_table *table, size_t index)
{
    return table->names && table->names[index][strspn(table->names[index], "0123456789")] != '\0';
}

const double *selection_values(const clm_setup *setup, const selection *chosen,
                               const clm_table *table, const char *option, size_t which)
{
    const clm_table *data = chosen->table;
    const size_t index = chosen->columns[which], target = chosen->columns[chosen->inputs];
    if (table != data && table->names && has_name(data, index))
        return clm_column(table, data->names[index]);
    if (table->columns == data->columns)
        return table->column(table, index);
    /* Only a file to predict for can do without the target. */
    const bool no_target = strcmp(option, "predict") == 0;
    if (no_target && table->columns == data->columns - 1)
        return table->column(table, index - (index > target));
    if (table->columns == chosen->inputs + !no_target)
        return table->column(table, which);
    return setup->fail(setup, option,
                       "%s has %zu columns and the data have %zu; give both files a header, or "
                       "the same columns",
                       clm_text(setup, option), table->columns, data->columns);
}
