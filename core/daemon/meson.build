# What clmhost itself needs, as a client and as the daemon's child.
core_sources += files(
  'address.c',
  'allowance.c',
  'client.c',
  'inputs.c',
  'obstacle.c',
  'wire.c',
  'worker.c',
  'worker_check.c',
)

# The server is a program of its own, since loading its libraries takes longer than an easy search.
server_sources = files(
  'admission.c',
  'change.c',
  'child.c',
  'claim.c',
  'database.c',
  'edit.c',
  'exchange.c',
  'holds.c',
  'http.c',
  'job.c',
  'leftovers.c',
  'listener.c',
  'listing.c',
  'request.c',
  'room.c',
  'routes.c',
  'runner.c',
  'scheduler.c',
  'schema.c',
  'selection.c',
  'server.c',
  'service.c',
  'sheet.c',
  'show.c',
  'submission.c',
  'tabulation.c',
  'transcript.c',
  'verdict.c',
)
server_deps = [dependency('libmicrohttpd'), dependency('sqlite3')]

configure_file(input: 'clmhost.service.in', output: 'clmhost.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('prefix') == '/usr' ? 'lib/systemd/user'
                                              : get_option('datadir') / 'systemd/user')
