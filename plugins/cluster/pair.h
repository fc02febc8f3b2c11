/* Pair potentials in reduced units. */
#pragma once

typedef enum pair_form {
    PAIR_LENNARD_JONES, /* 4 (r^-12 - r^-6) */
    PAIR_SHIFTED,       /* 4 ((r + mu)^(-2 nu) - (r + mu)^-nu) */
    PAIR_MORSE          /* e^(rho (1 - r)) (e^(rho (1 - r)) - 2) */
} pair_form;

typedef struct pair_law {
    pair_form form;
    double mu, nu;
    double rho;
} pair_law;

/* The energy of a pair at the squared distance r2. `slope` gets (dE/dr) / r. */
double pair_energy(const pair_law *p, double r2, double *slope);

/* The distance at which a pair has its lowest energy, which is -1 in every form. */
double pair_spacing(const pair_law *p);
