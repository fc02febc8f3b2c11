#include "daemon/sheet.h"

#include <string.h>

/* Equal cells in consecutive rows, as most settings of a sweep are. */
typedef struct stretch {
    struct stretch *next;
    size_t begin, end; /* rows; the second is the one after the last */
    const char *text;
} stretch;

typedef struct sheet_column {
    struct sheet_column *next;
    const char *name;
    stretch *first, *last;
} column;

static column *add_column(sheet *s, int group, const char *name)
{
    const size_t count = s->column_count++;
    /* The list doubles whenever its length is a power of two. */
    if ((count & (count - 1)) == 0) {
        column **grown = (column **)pool_take(&s->memory, 2 * count + 1, sizeof(column *));
        for (size_t i = 0; i < count; i++)
            grown[i] = s->columns[i];
        s->columns = grown;
    }
    column *c = s->columns[count] = pool_take(&s->memory, 1, sizeof *c);
    c->name = pool_print(&s->memory, "%s", name);
    *(s->last[group] ? &s->last[group]->next : &s->first[group]) = c;
    return s->last[group] = c;
}

static column *find_column(sheet *s, int group, const char *name)
{
    char key[512];
    snprintf(key, sizeof key, "%d %s", group, name);
    s->places = s->places ? s->places : json_object();
    const json_t *place = json_object_get(s->places, key);
    if (place)
        return s->columns[json_integer_value(place)];
    json_object_set_new_nocheck(s->places, key, json_integer((json_int_t)s->column_count));
    return add_column(s, group, name);
}

void sheet_put(sheet *s, int group, const char *name, const char *text)
{
    column *c = find_column(s, group, name);
    if (!text || (c->last && c->last->end > s->row_count))
        return;
    if (!c->last || c->last->end < s->row_count || strcmp(c->last->text, text) != 0) {
        stretch *fresh = pool_take(&s->memory, 1, sizeof *fresh);
        *fresh = (stretch){.begin = s->row_count, .text = pool_print(&s->memory, "%s", text)};
        *(c->last ? &c->last->next : &c->first) = fresh;
        c->last = fresh;
    }
    c->last->end = s->row_count + 1;
}

void sheet_drop_uniform(sheet *s, int group)
{
    for (column **link = &s->first[group], *c; (c = *link);)
        if (!c->first || (c->first->begin == 0 && c->first->end == s->row_count))
            *link = c->next;
        else
            link = &c->next;
}

bool sheet_has_prefix(const sheet *s, int group, const char *prefix)
{
    for (const column *c = s->first[group]; c; c = c->next)
        for (const stretch *cells = c->first; cells; cells = cells->next)
            if (strncmp(cells->text, prefix, strlen(prefix)) == 0)
                return true;
    return false;
}

static void write_cell(const char *text, FILE *out)
{
    if (!strpbrk(text, ",\"\r\n")) {
        fputs(text, out);
        return;
    }
    fputc('"', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

/* For rows in their order: it uses up the stretches. */
static const char *take_cell(column *c, size_t row)
{
    if (c->first && c->first->end <= row)
        c->first = c->first->next;
    return c->first && c->first->begin <= row ? c->first->text : "";
}

void sheet_write(sheet *s, FILE *out)
{
    for (size_t line = 0; line <= s->row_count; line++) {
        const char *separator = "";
        for (int group = 0; group < SHEET_GROUPS; group++)
            for (column *c = s->first[group]; c; c = c->next, separator = ",") {
                fputs(separator, out);
                write_cell(line == 0 ? c->name : take_cell(c, line - 1), out);
            }
        fputc('\n', out);
    }
}

void sheet_free(sheet *s)
{
    json_decref(s->places);
    pool_free(&s->memory);
}
