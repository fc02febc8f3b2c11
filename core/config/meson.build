core_sources += files(
  'config.c',
  'ini.c',
  'interpret.c',
  'keys.c',
  'nearest.c',
  'value.c',
)
