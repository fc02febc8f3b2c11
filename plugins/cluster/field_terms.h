/* potential_pair for one atom and a pack of others. Part of kernel_field.h. */
#pragma once

#include "field.h"
#include "pair_vector.h"

/* Each gets a loop of its own. The first are those of pair_form. */
typedef enum field_form {
    FORM_GUPTA = PAIR_MORSE + 1,
    FORM_POWERS,       /* Sutton-Chen */
    FORM_WHOLE_POWERS, /* the same, for one kind with whole exponents */
    FORM_TABLE,        /* for one kind */
    FORM_TABLES
} field_form;

/* Slopes are divided by r. The atom is "here", and the others are "there". */
typedef struct terms {
    pack phi, phi_slope;
    pack here, here_slope, there, there_slope; /* densities */
} terms;

typedef struct term_constants {
    pair_constants law;
    size_t groups; /* in a row of coefficients */
    const pack *coefficients;
    /* Of whole powers. */
    real length, energy, density;
    unsigned p, q;
    /* Of tables. */
    const real *pieces;
    real per_unit, last_knot;
    real_bits knots, kinds;
} term_constants;

SPECIALISED terms pair_law_terms(pair_form form, const term_constants *c, const pack *own, pack r2)
{
    terms t = {0};
    const pack inverse_area = own[0], energy = own[c->groups];
    t.phi_slope = pair_terms(form, &c->law, r2 * inverse_area, &t.phi);
    t.phi_slope *= energy * inverse_area * c->law.slope_scale;
    t.phi *= energy * c->law.energy_scale;
    return t;
}

/* `rate` is (dt / dr) / r. */
static inline terms exponential_terms(const term_constants *c, const pack *own, pack t, pack rate)
{
    const pack p = own[c->groups], q = own[3 * c->groups];
    const pack phi = pack_exp(own[0] - p * t), density = pack_exp(own[2 * c->groups] - q * t);
    const pack slope = -(q * rate) * density;
    return (terms){phi, -(p * rate) * phi, density, slope, density, slope};
}

static inline terms whole_power_terms(const term_constants *c, pack r2)
{
    const pack inverse = 1 / r2, u = c->length * pack_sqrt(inverse);
    const pack lower = pack_whole_power(u, c->q), density = c->density * lower;
    const pack phi = c->energy * lower * pack_whole_power(u, c->p - c->q);
    const pack slope = -(real)c->q * inverse * density;
    return (terms){phi, -(real)c->p * inverse * phi, density, slope, density, slope};
}

/* Element k of c[n] is coefficient n of the piece at pieces + at[k]. */
SPECIALISED void fetch_pieces(const real *pieces, const real_bits *at, pack c[4])
{
#if PACK_BYTES == 32 && defined(__AVX2__) && defined(PACK_SINGLE)
    __m256 row[4];
    for (int k = 0; k < 4; k++)
        row[k] = _mm256_loadu2_m128(pieces + at[k + 4], pieces + at[k]);
    const __m256 low[] = {_mm256_unpacklo_ps(row[0], row[1]), _mm256_unpacklo_ps(row[2], row[3])};
    const __m256 high[] = {_mm256_unpackhi_ps(row[0], row[1]), _mm256_unpackhi_ps(row[2], row[3])};
    c[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
    c[1] = _mm256_shuffle_ps(low[0], low[1], 0xee);
    c[2] = _mm256_shuffle_ps(high[0], high[1], 0x44);
    c[3] = _mm256_shuffle_ps(high[0], high[1], 0xee);
#elif PACK_BYTES == 32 && defined(__AVX2__)
    for (int n = 0; n < 4; n += 2) {
        const __m256d even = _mm256_loadu2_m128d(pieces + at[2] + n, pieces + at[0] + n);
        const __m256d odd = _mm256_loadu2_m128d(pieces + at[3] + n, pieces + at[1] + n);
        c[n] = _mm256_unpacklo_pd(even, odd);
        c[n + 1] = _mm256_unpackhi_pd(even, odd);
    }
#else
    for (int n = 0; n < 4; n++) {
        pack gathered = {0};
        for (int k = 0; k < PACK_WIDTH; k++)
            gathered[k] = pieces[at[k] + n];
        c[n] = gathered;
    }
#endif
}

/* `slope` is by t. */
SPECIALISED pack cubic_at(const real *pieces, pack_mask at, pack t, pack *slope)
{
    real_bits offsets[PACK_WIDTH];
    memcpy(offsets, &at, sizeof at);
    pack c[4];
    fetch_pieces(pieces, offsets, c);
    const pack inner = c[2] + t * c[3], middle = c[1] + t * inner;
    *slope = middle + t * (inner + t * c[3]);
    return c[0] + t * middle;
}

SPECIALISED terms table_terms(bool mixed, const term_constants *c, real_bits kind, pack_mask others,
                              pack r2)
{
    typedef int32_t whole __attribute__((vector_size(PACK_WIDTH * sizeof(int32_t))));
    const pack r = pack_sqrt(r2), inverse = 1 / r, rate = inverse * c->per_unit;
    const pack place = pack_min(r * c->per_unit, pack_splat(c->last_knot));
    const whole below = __builtin_convertvector(place, whole);
    const pack t = place - __builtin_convertvector(below, pack);
    const pack_mask knot = __builtin_convertvector(below, pack_mask);
    const pack_mask at = 8 * (mixed ? knot + (kind * c->kinds + others) * c->knots : knot);
    terms s;
    s.phi = cubic_at(c->pieces, at, t, &s.phi_slope) * inverse;
    s.phi_slope = (s.phi_slope * rate - s.phi * inverse) * inverse;
    s.there = s.here = cubic_at(c->pieces + 4, at, t, &s.here_slope);
    s.there_slope = s.here_slope *= rate;
    if (mixed) {
        const pack_mask back = 8 * (knot + (others * c->kinds + kind) * c->knots);
        s.there = cubic_at(c->pieces + 4, back, t, &s.there_slope);
        s.there_slope *= rate;
    }
    return s;
}

/* For an atom of that kind, and the atoms of a group with the kinds `others`. */
SPECIALISED terms terms_of(field_form form, const term_constants *c, real_bits kind, size_t group,
                           pack_mask others, pack r2)
{
    if (form >= FORM_TABLE)
        return table_terms(form == FORM_TABLES, c, kind, others, r2);
    if (form == FORM_WHOLE_POWERS)
        return whole_power_terms(c, r2);
    const pack *own = c->coefficients + (size_t)kind * 4 * c->groups + group;
    if (form == FORM_POWERS)
        return exponential_terms(c, own, pack_log(r2) / 2, 1 / r2);
    if (form != FORM_GUPTA)
        return pair_law_terms((pair_form)form, c, own, r2);
    const pack r = pack_sqrt(r2);
    return exponential_terms(c, own, r, 1 / r);
}
