/* Automatic differentiation in reverse mode. The derivatives are further nodes of the same graph.
 */
#pragma once

#include "scope.h"

/* Fills one node for each variable with the derivative of `root` by it. */
void differentiate(scope *s, node root, node *slopes);
