core_sources += files(
  'drive.c',
  'probe.c',
  'progress.c',
  'signals.c',
  'summary.c',
  'vigil.c',
)
