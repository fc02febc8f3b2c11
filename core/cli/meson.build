cli_sources = files(
  'arguments.c',
  'describe.c',
  'main.c',
  'run.c',
)
