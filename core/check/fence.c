#include "check/fence.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A whole number of pages on every system, for each margin and each forbidden zone. */
#define ZONE_BYTES ((size_t)65536)
#define MARGIN ((ptrdiff_t)(ZONE_BYTES / sizeof(double)))

/* So small that adding anything changes it, and reading it does no harm. */
#define MARGIN_VALUE 7.7e-300

fenced fenced_create(const char *name, size_t count)
{
    const size_t open_bytes = (count * sizeof(double) / ZONE_BYTES + 3) * ZONE_BYTES;
    fenced array = {.name = name, .count = count, .bytes = open_bytes + 2 * ZONE_BYTES};
    array.mapping = mmap(NULL, array.bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (array.mapping == MAP_FAILED ||
        mprotect((char *)array.mapping + ZONE_BYTES, open_bytes, PROT_READ | PROT_WRITE) != 0) {
        fputs("clmhost: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    array.values = (double *)array.mapping + 2 * MARGIN;
    fenced_set_margins(&array, MARGIN_VALUE);
    return array;
}

void fenced_destroy(fenced *array) { munmap(array->mapping, array->bytes); }

void fenced_fill(fenced *array, double value)
{
    for (size_t i = 0; i < array->count; i++)
        array->values[i] = value;
}

void fenced_copy(fenced *array, const double *from)
{
    memcpy(array->values, from, array->count * sizeof *from);
}

void fenced_set_margins(fenced *array, double value)
{
    array->margin_value = value;
    for (ptrdiff_t i = 0; i < MARGIN; i++)
        array->values[-1 - i] = array->values[(ptrdiff_t)array->count + i] = value;
}

bool same_value(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

size_t first_difference(const double *a, const double *b, size_t count)
{
    size_t i = 0;
    while (i < count && same_value(a[i], b[i]))
        i++;
    return i;
}

bool fenced_intact(const fenced *array, const char *culprit, error *err)
{
    for (ptrdiff_t i = 0; i < MARGIN; i++) {
        const ptrdiff_t after = (ptrdiff_t)array->count + i;
        if (!same_value(array->values[after], array->margin_value))
            return fail(err, "%s writes %s[%td], past the end: the last entry is %s[%zu]", culprit,
                        array->name, after, array->name, array->count - 1);
        if (!same_value(array->values[-1 - i], array->margin_value))
            return fail(err, "%s writes %s[%td], before the start of %s", culprit, array->name,
                        -1 - i, array->name);
    }
    return true;
}

bool fenced_written(const fenced *array, size_t count, const char *culprit, error *err)
{
    if (!fenced_intact(array, culprit, err))
        return false;
    size_t first = 0;
    size_t missing = 0;
    for (size_t i = count; i-- > 0;)
        if (array->values[i] == UNWRITTEN) {
            first = i;
            missing++;
        }
    if (missing > 1)
        return fail(err, "%s leaves %s[%zu] unwritten, and %zu more of its %zu entries", culprit,
                    array->name, first, missing - 1, count);
    return missing == 0 || fail(err, "%s leaves %s[%zu] unwritten", culprit, array->name, first);
}

bool fenced_unchanged(const fenced *array, const double *original, const char *culprit, error *err)
{
    const size_t changed = first_difference(array->values, original, array->count);
    if (changed < array->count)
        return fail(err, "%s changes %s[%zu], which is read-only", culprit, array->name, changed);
    return fenced_intact(array, culprit, err);
}
