core_sources += files('assistant.c', 'binding.c', 'courier.c', 'launch.c', 'leader.c',
  'protocol.c', 'ranks.c')

# Only this module links MPI. The program loads it when a launcher has started it.
mpi = dependency('mpi', language: 'c', required: get_option('mpi'))
if mpi.found()
  shared_module('mpi', 'transport.c', name_prefix: '', gnu_symbol_visibility: 'hidden',
    dependencies: mpi, include_directories: core_include,
    install: true, install_dir: plugin_dir / 'host')
endif
