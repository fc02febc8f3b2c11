# What ljcluster.so and morse.so share.
cluster_levels = []
foreach level, args : cpu_levels
  cluster_levels += static_library('cluster-' + level, 'kernel_coarse.c', 'kernel_exact.c',
    c_args: args, dependencies: sdk, gnu_symbol_visibility: 'hidden')
endforeach

cluster = declare_dependency(
  link_with: static_library('cluster', 'cluster.c', 'picture.c', 'potential.c', 'xyz.c',
    dependencies: [sdk, libm], link_with: cluster_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, libm],
  include_directories: include_directories('.'))
