# What ljcluster.so and morse.so share.
cluster_levels = []
foreach level, args : cpu_levels
  cluster_levels += static_library('cluster-' + level,
    'kernel_coarse.c', 'kernel_exact.c', 'kernel_scans.c',
    c_args: args, dependencies: sdk, gnu_symbol_visibility: 'hidden')
endforeach

cluster = declare_dependency(
  link_with: static_library('cluster',
    'arena.c', 'cluster.c', 'growth.c', 'identity.c', 'lattice.c', 'moves.c', 'picture.c',
    'potential.c', 'rebuild.c', 'surface.c', 'symmetry.c', 'workshop.c', 'xyz_columns.c', 'xyz_line.c', 'xyz_read.c', 'xyz_write.c',
    dependencies: [sdk, libm], link_with: cluster_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, libm],
  include_directories: include_directories('.'))
