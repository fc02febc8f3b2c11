cli_sources = files(
  'arguments.c',
  'check.c',
  'describe.c',
  'eval.c',
  'main.c',
  'new.c',
  'run.c',
)
