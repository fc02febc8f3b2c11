/* Whether 350.000 and 350,000 are 350 or 350000. Private to the table reader. */
#pragma once

#include "table/layout.h"

/* Settles `form->style` from the whole table and from the user's `mark`, which may be 0. Returns
 * the row of a cell that is read with decimals, but of which the user should be told; or 0. */
size_t decimals_settle(layout *form, char mark);
