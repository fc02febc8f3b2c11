#include "process/owner.h"

#include "base/pool.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

static void end_process(void)
{
    fputs("clmhost: out of memory\n", stderr);
    _Exit(EXIT_FAILURE);
}

void owner_end_without_memory(void) { pool_on_failure(end_process); }

void owner_restore_locale(void) { setlocale(LC_NUMERIC, "C"); }
