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
