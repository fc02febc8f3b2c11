#include "data.h"

#include <stdlib.h>

/* From here on, the host gains by a sample. */
enum { SHUFFLED_ROWS = 4096 };

static bool is_spelled_out(const data *d, const char *name)
{
    static const char *const keys[] = {"model", "sigma", "define"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const char *text = clm_text(d->setup, keys[k]);
        for (token t = token_first((source){NULL, text ? text : ""}); t.kind; t = token_after(t))
            if (token_is(t, name))
                return true;
    }
    return false;
}

/* In exp(-t/T), with a column t, T is a parameter. */
static size_t find_name(const data *d, const char *name)
{
    const size_t found = d->cells->named(d->table, name);
    if (found == d->table->columns)
        return found;
    const char *own = d->table->names[found];
    return strcmp(own, name) != 0 && is_spelled_out(d, own) ? d->table->columns : found;
}

static node column_of(scope *s, token name)
{
    data *d = s->table;
    char label[4 * LONGEST_NAME];
    const bool quoted = name.kind == TOKEN_LABEL && *name.at != '$';
    const size_t skipped = name.kind == TOKEN_LABEL;
    snprintf(label, sizeof label, "%s%.*s", *name.at == '$' ? "column " : "",
             (int)(name.length - skipped - quoted), name.at + skipped);
    if (name.kind == TOKEN_NAME && find_name(d, label) == d->table->columns)
        return NO_NODE;
    const size_t found = d->table->find(d->table, label, name.from.key);
    size_t place = 0;
    while (place < d->column_count && d->used[place] != found)
        place++;
    if (found == d->table->columns || place == MAX_COLUMNS) {
        mistake_at(&s->mistake, name, "a model may use at most %d columns", MAX_COLUMNS);
        return NO_NODE;
    }
    d->used[place] = found;
    if (name.kind == TOKEN_NAME && name.length <= 2 && strcmp(label, d->table->names[found]) != 0)
        d->recased[place] = name;
    d->column_count += place == d->column_count;
    return graph_leaf(&s->graph, OP_COLUMN, (double)place);
}

bool data_open(data *d, const clm_setup *setup, scope *s)
{
    d->setup = setup;
    s->column = column_of;
    s->table = d;
    return (d->table = clm_read_table(setup, "data")) && (d->cells = clm_cells_of(setup));
}

static void shuffle(data *d)
{
    clm_rng *rng = d->setup->random(d->setup, 0);
    for (size_t i = d->rows; i > 1; i--) {
        const size_t other = clm_bits(rng) % i, held = d->origins[other];
        d->origins[other] = d->origins[i - 1];
        d->origins[i - 1] = held;
    }
}

bool data_gather(data *d)
{
    d->origins = malloc(d->table->rows * sizeof *d->origins);
    d->values = malloc(d->table->rows * d->column_count * sizeof *d->values);
    if (!d->origins || !d->values)
        return d->setup->fail(d->setup, "data", "out of memory");
    d->rows = d->cells->complete_rows(d->table, d->used, d->column_count, 0, d->origins);
    if ((d->shuffled = d->rows > SHUFFLED_ROWS))
        shuffle(d);
    for (size_t k = 0; k < d->column_count; k++) {
        d->columns[k] = d->values + k * d->rows;
        for (size_t i = 0; i < d->rows; i++)
            d->values[k * d->rows + i] = d->cells->number(d->table, d->origins[i], d->used[k]);
    }
    return d->rows > 0;
}

void data_free(data *d)
{
    free(d->origins);
    free(d->values);
}

const char *data_name(const data *d, size_t column, char room[32])
{
    snprintf(room, 32, "column %zu", d->used[column] + 1);
    return d->table->names ? d->table->names[d->used[column]] : room;
}

void data_list_columns(const data *d, char *text, size_t size)
{
    size_t length = (size_t)snprintf(
        text, size, "%s",
        d->table->names ? "the columns are" : "the table has no header, so write $1, $2 and so on");
    for (size_t k = 0; d->table->names && k < d->table->columns && length < size; k++) {
        const char *name = d->table->names[k];
        const token word = token_first((source){NULL, name});
        const char *quote = word.kind == TOKEN_NAME && word.length == strlen(name) ? "" : "`";
        const bool last = length + strlen(name) + 16 > size;
        length += (size_t)snprintf(text + length, size - length, last ? "%s ..." : "%s %s%s%s",
                                   k ? "," : "", quote, name, quote);
        length = last ? size : length;
    }
}

typedef struct keyed {
    double key;
    size_t row;
} keyed;

static int ascending(const void *a, const void *b)
{
    const keyed *p = a, *q = b;
    return p->key != q->key ? (p->key > q->key) - (p->key < q->key)
                            : (p->row > q->row) - (p->row < q->row);
}

bool data_sort(const data *d, size_t column, size_t *order)
{
    keyed *all = malloc(d->rows * sizeof *all);
    if (!all)
        return false;
    for (size_t i = 0; i < d->rows; i++)
        all[i] = (keyed){d->columns[column][i], i};
    qsort(all, d->rows, sizeof *all, ascending);
    for (size_t i = 0; i < d->rows; i++)
        order[i] = all[i].row;
    free(all);
    return true;
}
