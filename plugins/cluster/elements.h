/* The periodic table. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct element {
    const char *symbol;
    uint32_t colour; /* Jmol's, as 0xRRGGBB */
    float radius;    /* covalent, in angstroms: Cordero and others, Dalton Trans. 2832 (2008) */
} element;

/* Both give NULL if there is none. A symbol may have any letter case. */
const element *element_named(const char *symbol);
const element *element_numbered(size_t number);
