core_sources += files('table_service.c')
core_sources += files(
  'draw.c',
  'instances.c',
  'library.c',
  'points.c',
  'prior.c',
  'setup.c',
  'task.c',
)
