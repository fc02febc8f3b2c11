metal = declare_dependency(
  link_with: static_library('metal', 'eam.c', 'gupta.c', 'parameters.c', 'sutton_chen.c',
    dependencies: cluster, gnu_symbol_visibility: 'hidden'),
  dependencies: cluster,
  include_directories: include_directories('.'))
