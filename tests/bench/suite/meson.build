suite_levels = []
foreach level, args : cpu_levels
  suite_levels += static_library('suite-' + level, 'kernels.c',
    c_args: args, dependencies: sdk, gnu_symbol_visibility: 'hidden')
endforeach

suite_functions = static_library('suite-functions',
  'deceptive.c', 'frame.c', 'function.c', 'funnels.c', 'nist_models.c', 'valleys.c',
  dependencies: [sdk, libm], link_with: suite_levels, gnu_symbol_visibility: 'hidden')

foreach name : ['nist', 'suite']
  shared_module(name, name + '.c',
    dependencies: [sdk, libm], link_with: suite_functions, kwargs: plugin_defaults)
endforeach

test('suite', executable('test_suite', 'test_suite.c',
  dependencies: [core, cmocka], link_with: suite_functions,
  include_directories: include_directories('../../unit')))

# The peers' library is built only when the benchmark asks for it.
trial = static_library('trial', 'trial.c', dependencies: core, build_by_default: false)
if add_languages('cpp', native: false, required: false)
  peer_libraries = [
    dependency('nlopt', method: 'pkg-config', required: false, disabler: true),
    dependency('eigen3', method: 'pkg-config', include_type: 'system',
      required: false, disabler: true),
    meson.get_compiler('cpp').find_library('pagmo', required: false, disabler: true),
  ]
  shared_module('peers', 'peers.cpp', name_prefix: '', link_whole: trial,
    dependencies: [core, peer_libraries], override_options: ['cpp_std=c++17'],
    build_by_default: false)
endif
