core_sources += files(
  'archive.c',
  'checkpoint.c',
  'drive.c',
  'files.c',
  'fingerprint.c',
  'folder.c',
  'json.c',
  'outcome.c',
  'progress.c',
  'signals.c',
  'summary.c',
)
