/* Prints the name, number of variables and minimum of each classic function. */
#include "classic_instance.h"

#include <stdio.h>

int main(void)
{
    for (size_t i = 0; classic_at(i); i++)
        printf("%s %zu %.17g\n", classic_at(i)->name, classic_at(i)->n, classic_at(i)->minimum);
    return 0;
}
