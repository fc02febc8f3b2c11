#include "kernel_sites.h"

void CLM_AT_LEVEL(sites_exact)(const site_lists *l, const clm_block *block)
{
    evaluate_sites(l, block);
}
