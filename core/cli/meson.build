cli_sources = files(
  'arguments.c',
  'cancel.c',
  'check.c',
  'daemon_child.c',
  'describe.c',
  'eval.c',
  'inquiry.c',
  'jobs.c',
  'main.c',
  'new.c',
  'report.c',
  'result.c',
  'run.c',
  'serve.c',
  'status.c',
  'submit.c',
)
server_sources += files('arguments.c', 'serve_main.c')
