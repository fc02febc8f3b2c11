core_sources += files(
  'drive.c',
  'progress.c',
  'signals.c',
  'summary.c',
)
