core_sources += files(
  'children.c',
  'drive.c',
  'owner.c',
  'probe.c',
  'progress.c',
  'signals.c',
  'summary.c',
  'vigil.c',
)
