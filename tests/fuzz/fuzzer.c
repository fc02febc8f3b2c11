/* A libFuzzer target for the check that READER_CHECK names. */
#include "formulas.h"
#include "materials.h"
#include "readers.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *broken = READER_CHECK((const char *)bytes, size);
    if (broken) {
        fprintf(stderr, "broken property: %s\n", broken);
        abort();
    }
    return 0;
}
