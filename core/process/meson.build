core_sources += files(
  'drive.c',
  'owner.c',
  'probe.c',
  'progress.c',
  'signals.c',
  'summary.c',
  'vigil.c',
)
