core_sources += files(
  'caution.c',
  'cell.c',
  'check.c',
  'complaints.c',
  'decimals.c',
  'excerpt.c',
  'first_row.c',
  'heading.c',
  'layout.c',
  'limit.c',
  'lookup.c',
  'row.c',
  'sample.c',
  'table.c',
  'word.c',
)
core_deps += cc.find_library('csv', has_headers: 'csv.h')
