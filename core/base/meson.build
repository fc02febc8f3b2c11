core_sources += files(
  'clock.c',
  'cpu.c',
  'error.c',
  'random.c',
  'store.c',
)
