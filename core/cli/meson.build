cli_sources = files(
  'arguments.c',
  'check.c',
  'describe.c',
  'eval.c',
  'main.c',
  'run.c',
)
