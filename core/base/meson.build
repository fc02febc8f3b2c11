core_sources += files(
  'clock.c',
  'cpu.c',
  'error.c',
  'number.c',
  'random.c',
  'store.c',
  'text.c',
)
