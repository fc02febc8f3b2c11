core_sources += files(
  'check.c',
  'checker.c',
  'cost.c',
  'extensions.c',
  'fence.c',
  'gradient.c',
  'hooks.c',
  'lanes.c',
  'slope.c',
  'starts.c',
  'threads.c',
  'watch.c',
)
