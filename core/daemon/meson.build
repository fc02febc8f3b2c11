# What clmhost itself needs, as a client and as the daemon's child.
core_sources += files(
  'address.c',
  'allowance.c',
  'client.c',
  'inputs.c',
  'wire.c',
  'worker.c',
  'worker_check.c',
)

# The server is a program of its own, since loading its libraries takes longer than an easy search.
server_sources = files(
  'admission.c',
  'child.c',
  'claim.c',
  'database.c',
  'exchange.c',
  'http.c',
  'job.c',
  'listing.c',
  'routes.c',
  'scheduler.c',
  'schema.c',
  'server.c',
  'service.c',
  'submission.c',
  'transcript.c',
)
server_deps = [dependency('libmicrohttpd'), dependency('sqlite3')]

configure_file(input: 'clmhost.service.in', output: 'clmhost.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('prefix') == '/usr' ? 'lib/systemd/user'
                                              : get_option('datadir') / 'systemd/user')
