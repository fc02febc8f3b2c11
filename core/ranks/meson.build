core_sources += files('assistant.c', 'courier.c', 'launch.c', 'leader.c', 'protocol.c')

# Only this module links MPI. The program loads it when a launcher has started it.
mpi = dependency('mpi', language: 'c', required: get_option('mpi'))
if mpi.found()
  shared_module('mpi', 'transport_mpi.c', name_prefix: '', gnu_symbol_visibility: 'hidden',
    dependencies: mpi, include_directories: core_include,
    install: true, install_dir: plugin_dir / 'host')
endif
