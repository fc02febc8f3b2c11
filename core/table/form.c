#include "table/form.h"

void layout_open(const layout *form, row_reader *r)
{
    row_open(r, form->body, form->separator);
    r->hashed_width = form->hashed_width;
}
