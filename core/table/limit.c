#include "table/limit.h"

#include "base/text.h"
#include "table/contents.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { BLOCK_BYTES = 1 << 20 };

/* Counts lines that have a digit and are no comments, in text of any encoding. */
typedef struct counter {
    size_t rows, most;
    bool settled; /* this line is counted, or is a comment */
} counter;

/* False once there are too many. */
static bool count(counter *c, const char *bytes, size_t size, char line_end)
{
    for (const char *at = bytes, *end = bytes + size; at < end && c->rows <= c->most; at++) {
        if (c->settled) {
            if (!(at = memchr(at, line_end, (size_t)(end - at))))
                break;
            c->settled = false;
        } else if (*at == '#' || (*at >= '0' && *at <= '9')) {
            c->rows += *at != '#';
            c->settled = true;
        }
    }
    return c->rows <= c->most;
}

bool limit_refuse(const char *name, size_t columns, error *err)
{
    return fail(err, "%s: more than the limit of %zu cells, which is %zu rows of its %zu columns",
                name, TABLE_MAX_CELLS, TABLE_MAX_CELLS / columns, columns);
}

bool limit_check_text(const char *name, const layout *form, error *err)
{
    const size_t size = strlen(form->body.at);
    counter c = {.most = TABLE_MAX_CELLS / form->columns};
    return size < c.most || count(&c, form->body.at, size, '\n') ||
           limit_refuse(name, form->columns, err);
}

/* The layout of a file that begins with these bytes, less its pointers. */
static bool peek(const char *bytes, size_t size, layout *form)
{
    error ignored;
    char *text = text_decode("", bytes, size, NULL, &ignored);
    char *last = text ? strrchr(text, '\n') : NULL;
    if (last)
        *last = '\0';
    const bool found = last && layout_detect("", text, HEADER_GUESS, form, &ignored);
    free(text);
    return found;
}

bool limit_check_file(const char *path, error *err)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        (size_t)status.st_size < TABLE_MAX_CELLS || (size_t)status.st_size > TABLE_MAX_BYTES)
        return true;
    FILE *file = fopen(path, "rbe");
    char *block = malloc(BLOCK_BYTES);
    size_t got = file && block ? fread(block, 1, BLOCK_BYTES, file) : 0;
    layout form;
    bool fits = true;
    if (got > 0 && peek(block, got, &form)) {
        const char line_end = memchr(block, '\n', got) ? '\n' : '\r';
        counter c = {.most = TABLE_MAX_CELLS / form.columns + form.body.number};
        while (got > 0 && (fits = count(&c, block, got, line_end)))
            got = fread(block, 1, BLOCK_BYTES, file);
        if (!fits)
            limit_refuse(path, form.columns, err);
    }
    free(block);
    if (file)
        fclose(file);
    return fits;
}
