core_sources += files(
  'archive.c',
  'checkpoint.c',
  'files.c',
  'fingerprint.c',
  'folder.c',
  'json.c',
  'json_value.c',
  'levels.c',
  'outcome.c',
  'picture.c',
  'run.c',
  'warm_start.c',
)
