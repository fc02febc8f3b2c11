cli_sources = files(
  'arguments.c',
  'check.c',
  'describe.c',
  'main.c',
  'run.c',
)
