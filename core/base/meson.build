core_sources += files(
  'clock.c',
  'cpu.c',
  'error.c',
  'number.c',
  'random.c',
  'store.c',
  'table.c',
  'table_cell.c',
  'table_layout.c',
  'table_row.c',
  'text.c',
)
core_deps += cc.find_library('csv', has_headers: 'csv.h')
