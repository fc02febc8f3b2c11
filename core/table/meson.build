core_sources += files(
  'cell.c',
  'layout.c',
  'row.c',
  'table.c',
)
core_deps += cc.find_library('csv', has_headers: 'csv.h')
