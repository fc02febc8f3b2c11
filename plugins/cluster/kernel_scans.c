#define PACK_SINGLE
#include "pair_vector.h"
#include "scans.h"

typedef uint32_t pack_bits __attribute__((vector_size(sizeof(pack))));

/* The bits of the elements of the pack at `first` that lie below `count`. */
static inline uint32_t bits_below(size_t first, size_t count)
{
    return (1U << (count - first < PACK_WIDTH ? count - first : PACK_WIDTH)) - 1;
}

static inline pack load(const float *from)
{
    pack v;
    memcpy(&v, from, sizeof v);
    return v;
}

static inline triple load_points(const float *x, const float *y, const float *z, size_t first)
{
    return (triple){load(x + first), load(y + first), load(z + first)};
}

static inline pack distances_from(triple points, vec3 centre)
{
    const pack dx = points.x - centre.x, dy = points.y - centre.y, dz = points.z - centre.z;
    return dx * dx + dy * dy + dz * dz;
}

static size_t near(const cloud *points, vec3 centre, float reach, uint32_t *found)
{
    /* Masks are gathered 64 points at a time, which saves most of the mispredicted branches. */
    const cloud c = *points;
    size_t count = 0;
    for (size_t first = 0; first < c.count; first += 64) {
        const size_t length = c.count - first < 64 ? c.count - first : 64;
        uint64_t bits = 0;
        for (size_t k = 0; k < length; k += PACK_WIDTH) {
            const pack r2 = distances_from(load_points(c.x, c.y, c.z, first + k), centre);
            bits |= (uint64_t)pack_bits_of(r2 < reach * reach) << k;
        }
        bits &= length < 64 ? ((uint64_t)1 << length) - 1 : UINT64_MAX;
        for (; bits; bits &= bits - 1)
            found[count++] = (uint32_t)first + (uint32_t)__builtin_ctzll(bits);
    }
    return count;
}

static size_t largest(const float *values, size_t count)
{
    size_t best = 0;
    for (size_t first = 0; first < count; first += PACK_WIDTH) {
        uint32_t bits =
            pack_bits_of(load(values + first) > values[best]) & bits_below(first, count);
        for (; bits; bits &= bits - 1) {
            const size_t at = first + (size_t)__builtin_ctz(bits);
            best = values[at] > values[best] ? at : best;
        }
    }
    return best;
}

static inline triple cross_all(triple a, triple b)
{
    return (triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline pack squared_length(triple a) { return a.x * a.x + a.y * a.y + a.z * a.z; }

/* Appends those of the wanted places that keep their distance from every neighbour. */
static inline size_t keep_clear(const bonds *around, triple places, uint32_t wanted,
                                float clearance, vec3 *found)
{
    pack_mask clear = ~(pack_mask){0};
    for (size_t k = 0; k < around->count; k++) {
        clear &= distances_from(places, bond_at(around, k)) > clearance * clearance;
    }
    size_t count = 0;
    for (uint32_t bits = wanted & pack_bits_of(clear); bits; bits &= bits - 1) {
        const int k = __builtin_ctz(bits);
        found[count++] = (vec3){places.x[k], places.y[k], places.z[k]};
    }
    return count;
}

/* Every pair of neighbours, ordered so that the first n (n - 1) / 2 are those among the first n. */
enum { MAX_PAIRS = MAX_CAPS / 2 + SCAN_WIDTH };
typedef struct neighbour_pairs {
    float ax[MAX_PAIRS + MAX_BONDS], ay[MAX_PAIRS + MAX_BONDS], az[MAX_PAIRS + MAX_BONDS];
    float bx[MAX_PAIRS + MAX_BONDS], by[MAX_PAIRS + MAX_BONDS], bz[MAX_PAIRS + MAX_BONDS];
} neighbour_pairs;

static inline size_t list_pairs(const bonds *around, neighbour_pairs *pairs)
{
    size_t count = 0;
    for (size_t b = 1; b < around->count; count += b++)
        for (size_t a = 0; a < MAX_BONDS; a++) {
            pairs->ax[count + a] = around->x[a];
            pairs->ay[count + a] = around->y[a];
            pairs->az[count + a] = around->z[a];
            pairs->bx[count + a] = around->x[b];
            pairs->by[count + a] = around->y[b];
            pairs->bz[count + a] = around->z[b];
        }
    return count;
}

/* A cap stands over the circumcentre of the atom and two neighbours a and b, on either side. */
static size_t caps(const bonds *around, float clearance, vec3 *found)
{
    /* Admits the diagonals of squares and pentagons, but not of hexagons. */
    const float widest_squared = 1.69F * 1.69F;
    neighbour_pairs pairs;
    const size_t pair_count = list_pairs(around, &pairs);
    size_t count = 0;
    for (size_t first = 0; first < pair_count; first += PACK_WIDTH) {
        const triple a = load_points(pairs.ax, pairs.ay, pairs.az, first);
        const triple b = load_points(pairs.bx, pairs.by, pairs.bz, first);
        const triple normal = cross_all(a, b);
        const pack a2 = squared_length(a) / 2, b2 = squared_length(b) / 2;
        const pack inverse = 1 / squared_length(normal);
        const triple centre =
            cross_all((triple){(a2 * b.x - b2 * a.x) * inverse, (a2 * b.y - b2 * a.y) * inverse,
                               (a2 * b.z - b2 * a.z) * inverse},
                      normal);
        const pack height2 = 1 - squared_length(centre);
        const pack gap2 = squared_length((triple){a.x - b.x, a.y - b.y, a.z - b.z});
        const pack_mask exists = (height2 > 0) & (gap2 < widest_squared);
        const uint32_t wanted = pack_bits_of(exists) & bits_below(first, pair_count);
        const pack lift = pack_sqrt(pack_select(exists, height2 * inverse, pack_splat(0)));
        for (int side = -1; side <= 1; side += 2) {
            const pack k = lift * (float)side;
            const triple places = {centre.x + k * normal.x, centre.y + k * normal.y,
                                   centre.z + k * normal.z};
            count += keep_clear(around, places, wanted, clearance, found + count);
        }
    }
    return count;
}

static bool has_bond(const bonds *around, vec3 offset)
{
    /* A bend of about 17 degrees: strain gives less, and a twin plane gives 34. */
    const float tolerance = 0.3F;
    uint32_t bits = 0;
    for (size_t first = 0; first < MAX_BONDS; first += PACK_WIDTH) {
        const triple neighbours = load_points(around->x, around->y, around->z, first);
        bits |= pack_bits_of(distances_from(neighbours, offset) < tolerance * tolerance);
    }
    return bits != 0;
}

SPECIALISED void fill_row(pair_form form, lattice_model model, cloud points, vec3 centre,
                          int32_t *row)
{
    const pair_constants c = pair_constants_of(&model.law);
    const pack highest = pack_splat(model.highest / c.energy_scale);
    const float steps_per_unit = model.steps_per_unit * c.energy_scale;
    const int step_bits = __builtin_ctz((unsigned)model.step);
    for (size_t first = 0; first < padded(points.count); first += PACK_WIDTH) {
        const pack r2 = distances_from(load_points(points.x, points.y, points.z, first), centre);
        const pack eased = pack_min(pack_max(r2 - model.slack, pack_splat(1)), r2 + model.slack);
        pack energy = {0};
        pair_terms(form, &c, eased * (model.spacing * model.spacing), &energy);
        energy = pack_select(r2 > model.overlap, pack_min(energy, highest), highest);
        const pack_mask steps = __builtin_convertvector(energy * steps_per_unit - 0.5F, pack_mask);
        const pack_bits entries = (pack_bits)steps << step_bits;
        memcpy(row + first, &entries, sizeof entries);
    }
}

static void row(const lattice_model *model, const cloud *points, vec3 centre, int32_t *row)
{
    FOR_FORM(model->law.form, fill_row, *model, *points, centre, row);
}

static inline extremes shift(int32_t *restrict field, const int32_t *restrict row, size_t count,
                             int32_t sign)
{
    extremes found = {INT32_MAX, INT32_MIN};
    for (size_t k = 0; k < count / SCAN_WIDTH * SCAN_WIDTH; k++) {
        field[k] = (int32_t)((uint32_t)field[k] + (uint32_t)sign * (uint32_t)row[k]);
        found.lowest = field[k] < found.lowest ? field[k] : found.lowest;
        found.highest = field[k] > found.highest ? field[k] : found.highest;
    }
    return found;
}

static extremes add(int32_t *field, const int32_t *row, size_t count)
{
    return shift(field, row, count, 1);
}

static extremes subtract(int32_t *field, const int32_t *row, size_t count)
{
    return shift(field, row, count, -1);
}

const scans CLM_AT_LEVEL(scans) = {near, largest, caps, has_bond, row, add, subtract};
