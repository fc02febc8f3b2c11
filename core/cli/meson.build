cli_sources = files(
  'arguments.c',
  'check.c',
  'describe.c',
  'eval.c',
  'main.c',
  'new.c',
  'report.c',
  'run.c',
)
