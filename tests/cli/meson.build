# One line to a plugin: NAME.so is built from plugins/NAME.c.
fixture_plugins = [
  'awkward',
  'contract',
  'decades',
  'four_hooks',
  'hazard',
  'painter',
  'parent',
  'racer',
  'ripple',
  'snags',
  'squares',
  'step_prior',
  'unruly',
  'workers',
]

foreach name : fixture_plugins
  shared_module(name, 'plugins' / name + '.c', name_prefix: '', dependencies: [sdk, libm])
endforeach

foreach fault : ['bad_default', 'bad_host_default',
                 'missing_symbol', 'no_energy', 'no_initial', 'no_table', 'wrong_abi']
  shared_module(fault, 'plugins/unloadable.c', c_args: '-DFAULT_' + fault, name_prefix: '',
    dependencies: sdk)
endforeach
shared_module('ripple_changed', 'plugins/ripple.c', c_args: '-DRIPPLE_EXTRA=1', name_prefix: '',
  dependencies: [sdk, libm])

# Not `sdk`: this one sees only the frozen headers.
shared_module('old', 'abi1/old.c', include_directories: 'abi1', name_prefix: '')
shared_module('hazard_no_gradient', 'plugins/hazard.c', c_args: '-DHAZARD_NO_GRADIENT',
  name_prefix: '', dependencies: [sdk, libm])
shared_module('snags_gradient', 'plugins/snags.c', c_args: '-DSNAGS_GRADIENT', name_prefix: '',
  dependencies: [sdk, libm])
# Loading GCC's OpenMP library is enough for it to pin a thread.
shared_module('workers_openmp', 'plugins/workers.c', name_prefix: '', dependencies: sdk,
  link_args: ['-Wl,--no-as-needed', '-lgomp'])
shared_module('linear', 'plugins/linear.c', name_prefix: '', dependencies: [sdk, libraries])
