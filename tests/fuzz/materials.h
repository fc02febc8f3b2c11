/* The checks of the readers of EAM tables and of molecules. */
#pragma once

#include "readers.h"

reader_check check_eam, check_molecules;
