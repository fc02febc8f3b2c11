#include "selection.h"

#include <stdlib.h>
#include <string.h>

enum { INPUT = 1, IGNORED = 2, CATEGORY = 4 }; /* the lists that name a column */

typedef struct selection {
    const clm_setup *setup;
    source *from;
    size_t target, count;
    unsigned char *listed; /* for each column */
} selection;

static char *trimmed(char *text)
{
    text += strspn(text, " \t\n");
    for (char *end = strchr(text, '\0'); end > text && strchr(" \t\n", end[-1]);)
        *--end = '\0';
    return text;
}

/* The next label of a list, copied to `room`. A name may hold commas, with or without quotes. */
static const char *next_label(const source *from, const char **list, char *room)
{
    const char *start = *list + strspn(*list, " \t\n");
    const char *closing = *start == '"' ? strchr(start + 1, '"') : NULL;
    const char *first_end = strchrnul(closing ? closing : start, ','), *end = first_end;
    enum { MOST_COMMAS = 8 };
    const char *tried = first_end;
    for (int commas = 0; !closing && *tried && commas < MOST_COMMAS; commas++) {
        tried = strchrnul(tried + 1, ',');
        *(char *)mempcpy(room, start, (size_t)(tried - start)) = '\0';
        if (from->cells->named(from->table, trimmed(room)) < from->table->columns)
            end = tried;
    }
    *list = *end ? end + 1 : NULL;
    *(char *)mempcpy(room, start, (size_t)(end - start)) = '\0';
    if (!closing || from->cells->named(from->table, trimmed(room)) < from->table->columns)
        return trimmed(room);
    room[closing - start] = '\0';
    return room + 1;
}

static bool mark(selection *s, const char *option, unsigned list, const char *label)
{
    const clm_table *table = s->from->table;
    const size_t index = table->find(table, label, option);
    if (index == table->columns)
        return false;
    if (index == s->target)
        return s->setup->fail(s->setup, option,
                              "column \"%s\" is the target; name another with \"target\"", label);
    if (s->listed[index] & list & INPUT)
        return s->setup->fail(s->setup, option, "inputs lists column \"%s\" twice", label);
    s->listed[index] |= list;
    if (list == INPUT)
        s->from->columns[s->count++] = index;
    return true;
}

static bool follow_list(selection *s, const char *option, unsigned list)
{
    const char *rest = clm_text(s->setup, option);
    char *room = rest ? malloc(strlen(rest) + 1) : NULL;
    bool fine = !rest || room || out_of_memory(s->setup);
    while (fine && rest)
        fine = mark(s, option, list, next_label(s->from, &rest, room));
    free(room);
    return fine;
}

static bool find_target(selection *s)
{
    const clm_setup *setup = s->setup;
    const clm_table *table = s->from->table;
    const char *label = clm_text(setup, "target");
    if (table->columns < 2)
        return setup->fail(setup, "data", "%s has one column, but needs an input and a target",
                           s->from->path);
    s->target = label ? table->find(table, label, "target") : table->columns - 1;
    if (s->target == table->columns)
        return false;
    return !s->from->cells->is_text(table, s->target) ||
           setup->fail(setup, label ? "target" : "data",
                       "%s: the target, %s\"%s\", is text, but the network predicts only numbers; "
                       "set problem.target to a column of numbers, or write the classes as numbers",
                       s->from->path, label ? "" : "the last column ",
                       source_name(s->from, s->target));
}

static bool is_empty(const source *from, size_t column)
{
    size_t row = 0;
    while (row < from->table->rows && from->cells->is_gap(from->table, row, column))
        row++;
    return row == from->table->rows;
}

/* Stops at one category more than the limit. */
static bool collect_levels(const clm_setup *setup, source *from, const size_t *rows, size_t count,
                           dataset *data)
{
    for (size_t i = 0; i < data->variable_count; i++)
        variable_clear_levels(&data->variables[i]);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0, row = rows ? rows[k] : k; i < data->variable_count; i++) {
            variable *v = &data->variables[i];
            if (v->categorical && v->level_count <= MAX_LEVELS &&
                !from->cells->is_gap(from->table, row, from->columns[i]) &&
                !variable_add_level(v, source_category(from, row, from->columns[i])))
                return out_of_memory(setup);
        }
    return true;
}

/* Names, dates and remarks: too few rows share a value for anything to be learned from it. */
static bool is_identifier(const variable *v)
{
    enum { FEW_LEVELS = 20 };
    const size_t levels = v->level_count;
    return levels > MAX_LEVELS || 4 * levels > 3 * v->filled ||
           (levels > FEW_LEVELS && 2 * levels > v->filled);
}

static bool drop_useless(const selection *s, dataset *data)
{
    source *from = s->from;
    size_t kept = 0;
    for (size_t i = 0; i < data->variable_count; i++) {
        variable *v = &data->variables[i];
        const bool empty = is_empty(from, from->columns[i]);
        if (s->listed[from->columns[i]] || !(empty || is_identifier(v))) {
            from->columns[kept] = from->columns[i];
            data->variables[kept++] = *v;
            continue;
        }
        WARN(s->setup, "%s: column \"%.40s\" is no input, as %s; list it in problem.ignore%s",
             from->path, v->name, empty ? "it is empty" : "its text seldom repeats",
             empty ? "" : ", or in problem.categories to use it");
        variable_free(v);
    }
    data->variable_count = kept;
    from->columns[kept] = s->target;
    return kept > 0 ||
           s->setup->fail(
               s->setup, "data",
               "%s has no input: beside the target there are only empty columns, or text "
               "that seldom repeats; to use such text, list it in problem.categories",
               from->path);
}

static bool review_levels(const selection *s, const variable *v, size_t column)
{
    const char *path = s->from->path;
    if (v->level_count > MAX_LEVELS)
        return s->setup->fail(s->setup, "data",
                              "%s: column \"%.40s\" has more than the limit of %d categories", path,
                              v->name, MAX_LEVELS);
    for (size_t k = 0; !(s->listed[column] & CATEGORY) && k < v->level_count; k++) {
        char *end = NULL;
        const char *level = v->levels[k];
        const bool twin = k > 0 && strcasecmp(v->levels[k - 1], level) == 0;
        (void)strtod(level, &end);
        if (!twin && *end)
            continue;
        WARN(s->setup,
             "%s: in column \"%.40s\", \"%.40s\" is a category of its own, though it %s; list the "
             "column in problem.categories to confirm",
             path, v->name, level,
             twin ? "differs from another only in letter case" : "is a number");
        break;
    }
    return true;
}

static bool make_variables(const selection *s, dataset *data)
{
    source *from = s->from;
    data->variables = calloc(s->count + 1, sizeof(variable));
    if (!data->variables || !(data->target_name = strdup(source_name(from, s->target))))
        return out_of_memory(s->setup);
    for (size_t i = 0; i < s->count; i++) {
        const size_t column = from->columns[i];
        if (s->listed[column] & IGNORED)
            continue;
        from->columns[data->variable_count] = column;
        variable *v = &data->variables[data->variable_count++];
        v->categorical = s->listed[column] & CATEGORY || from->cells->is_text(from->table, column);
        if (!(v->name = strdup(source_name(from, column))))
            return out_of_memory(s->setup);
    }
    return data->variable_count > 0 || s->setup->fail(s->setup, "ignore", "ignore leaves no input");
}

/* A category that only incomplete rows have is none. */
static bool settle_levels(const selection *s, dataset *data)
{
    size_t count = 0;
    size_t *rows = source_complete_rows(s->setup, s->from, data->variables, data->variable_count,
                                        true, &count);
    bool fine = rows && (count == s->from->table->rows ||
                         collect_levels(s->setup, s->from, rows, count, data));
    free(rows);
    for (size_t i = 0; fine && i < data->variable_count; i++)
        fine = review_levels(s, &data->variables[i], s->from->columns[i]);
    return fine;
}

bool selection_make(const clm_setup *setup, source *from, dataset *data)
{
    const clm_table *table = from->table;
    selection s = {setup, from, .listed = calloc(table->columns, 1)};
    bool fine = s.listed ? find_target(&s) : out_of_memory(setup);
    for (size_t index = 0; fine && !clm_text(setup, "inputs") && index < table->columns; index++)
        if (index != s.target)
            from->columns[s.count++] = index;
    fine = fine && follow_list(&s, "inputs", INPUT) && follow_list(&s, "ignore", IGNORED) &&
           follow_list(&s, "categories", CATEGORY) && make_variables(&s, data) &&
           collect_levels(setup, from, NULL, table->rows, data) && drop_useless(&s, data) &&
           settle_levels(&s, data);
    free(s.listed);
    return fine;
}

size_t selection_find(const source *s, const char *name)
{
    /* "name" keeps a name such as 400 from being taken for a column's number. */
    char label[64];
    const bool numeric = strlen(name) < 32 && name[strspn(name, "0123456789.+eE")] == '\0';
    snprintf(label, sizeof label, "name %s", name);
    return s->table->find(s->table, numeric ? label : name, NULL);
}

static size_t match(const clm_setup *setup, const source *learned, size_t variable_count,
                    const source *other, size_t which)
{
    const clm_table *data = learned->table, *table = other->table;
    const size_t index = learned->columns[which], target = learned->columns[variable_count];
    if (table != data && table->names && source_has_name(learned, index))
        return selection_find(other, data->names[index]);
    if (table->columns == data->columns)
        return index;
    /* Only a file to predict for can do without the target. */
    const bool no_target = strcmp(other->option, "predict") == 0;
    if (no_target && table->columns == data->columns - 1)
        return index - (index > target);
    if (table->columns == variable_count + !no_target)
        return which;
    setup->fail(setup, other->option,
                "%s has %zu columns and the data have %zu; give both files a header, or the same "
                "columns",
                other->path, table->columns, data->columns);
    return table->columns;
}

bool selection_match(const clm_setup *setup, const source *learned, size_t variable_count,
                     source *other)
{
    const size_t used = variable_count + (strcmp(other->option, "predict") != 0);
    for (size_t i = 0; i < used; i++)
        if ((other->columns[i] = match(setup, learned, variable_count, other, i)) ==
            other->table->columns)
            return false;
    return true;
}
