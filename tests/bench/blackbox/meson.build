blackbox_includes = include_directories('../suite', '../../unit')

bbob_functions = static_library('bbob-functions', 'bbob_functions.c',
  include_directories: blackbox_includes, dependencies: [sdk, libm], link_with: suite_functions,
  gnu_symbol_visibility: 'hidden')
shared_module('bbob', 'bbob.c', include_directories: blackbox_includes,
  dependencies: [sdk, libm], link_with: bbob_functions, kwargs: plugin_defaults)
test('bbob', executable('test_bbob', 'test_bbob.c', include_directories: blackbox_includes,
  dependencies: [core, cmocka], link_with: bbob_functions))

classic_functions = static_library('classic-functions',
  'classic_instance.c', 'classic_plane.c', 'classic_space.c',
  include_directories: blackbox_includes, dependencies: [sdk, libm],
  gnu_symbol_visibility: 'hidden')
shared_module('classic', 'classic.c',
  dependencies: [sdk, libm], link_with: classic_functions, kwargs: plugin_defaults)
executable('classic_list', 'classic_list.c', dependencies: sdk, link_with: classic_functions)
test('classic', executable('test_classic', 'test_classic.c', include_directories: blackbox_includes,
  dependencies: [core, cmocka], link_with: classic_functions))
