#include "base/pool.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct pool_piece {
    struct pool_piece *before;
    max_align_t data[];
} pool_piece;

static void (*_Atomic on_failure)(void);

void pool_on_failure(void (*handler)(void)) { on_failure = handler; }

void *pool_take(pool *p, size_t count, size_t size)
{
    const size_t most = (SIZE_MAX - sizeof(pool_piece)) / (size ? size : 1);
    pool_piece *piece = count <= most ? calloc(1, sizeof *piece + count * size) : NULL;
    if (!piece) {
        if (on_failure)
            on_failure();
        p->failed = true;
        return NULL;
    }
    piece->before = p->last;
    p->last = piece;
    return piece->data;
}

char *pool_print(pool *p, const char *format, ...)
{
    const locale_t before = c_locale_enter();
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = pool_take(p, size, 1);
    va_start(arguments, format);
    if (text)
        vsnprintf(text, size, format, arguments);
    va_end(arguments);
    c_locale_leave(before);
    return text ? text : p->nothing;
}

bool pool_sufficed(const pool *p, error *err) { return !p->failed || fail(err, "out of memory"); }

void pool_free(pool *p)
{
    while (p->last) {
        pool_piece *before = p->last->before;
        free(p->last);
        p->last = before;
    }
    p->failed = false;
}
