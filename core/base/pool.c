#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct pool_piece {
    struct pool_piece *before;
    max_align_t data[];
} pool_piece;

void *pool_take(pool *p, size_t count, size_t size)
{
    const size_t most = (SIZE_MAX - sizeof(pool_piece)) / (size ? size : 1);
    pool_piece *piece = count <= most ? calloc(1, sizeof *piece + count * size) : NULL;
    if (!piece) {
        fputs("clmhost: out of memory\n", stderr);
        _Exit(EXIT_FAILURE);
    }
    piece->before = p->last;
    p->last = piece;
    return piece->data;
}

char *pool_print(pool *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = pool_take(p, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void pool_free(pool *p)
{
    while (p->last) {
        pool_piece *before = p->last->before;
        free(p->last);
        p->last = before;
    }
}
