/* (x - 3)^2, built once for each fault that the loader must name. */
#include <clm/plugin.h>

double defined_nowhere(double x);

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double energy(void *self, const double *x)
{
    (void)self;
#ifdef FAULT_missing_symbol
    return defined_nowhere(x[0]);
#else
    return (x[0] - 3) * (x[0] - 3);
#endif
}

#if defined(FAULT_no_table)
const clm_plugin misnamed = {.dimension = dimension, .energy = energy};
#elif defined(FAULT_wrong_abi)
const clm_plugin clm_plugin_entry = {.abi_version = 99, .dimension = dimension, .energy = energy};
#elif defined(FAULT_no_energy)
const clm_plugin misnamed = {.energy = energy};
CLM_PLUGIN(.name = "faulty", .dimension = dimension);
#elif defined(FAULT_bad_default)
static const clm_option options[] = {{"size", CLM_INTEGER, "big", 0, 0, "", NULL}, {0}};
CLM_PLUGIN(.name = "faulty", .dimension = dimension, .energy = energy, .options = options);
#elif defined(FAULT_bad_host_default)
static const clm_option options[] = {{"search.member", CLM_INTEGER, "4", 0, 0, "", NULL}, {0}};
CLM_PLUGIN(.name = "faulty", .dimension = dimension, .energy = energy, .options = options);
#else
CLM_PLUGIN(.name = "faulty", .dimension = dimension, .energy = energy);
#endif
