core_sources += files(
  'config.c',
  'ini.c',
  'keys.c',
  'nearest.c',
  'settings.c',
  'value.c',
)
