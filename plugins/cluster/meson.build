# What the cluster plugins share.
cluster_levels = []
foreach level, args : cpu_levels
  cluster_levels += static_library('cluster-' + level,
    'kernel_field_coarse.c', 'kernel_field_exact.c', 'kernel_pairs_coarse.c',
    'kernel_pairs_exact.c', 'kernel_scans.c',
    c_args: args, dependencies: sdk, gnu_symbol_visibility: 'hidden')
endforeach

cluster = declare_dependency(
  link_with: static_library('cluster',
    # The atoms and their energy.
    'elements.c', 'energy.c', 'field.c', 'lineup.c', 'material.c', 'pair.c', 'potential.c',
    'roster.c', 'spline.c', 'support.c',
    # The moves.
    'growth.c', 'lattice.c', 'moves.c', 'ordering.c', 'rebuild.c', 'reshape.c', 'surface.c',
    'symmetry.c', 'workshop.c',
    # Files and pictures.
    'frame.c', 'picture.c', 'xyz_cell.c', 'xyz_columns.c', 'xyz_line.c', 'xyz_read.c',
    'xyz_write.c',
    'arena.c', 'cluster.c', 'identity.c', 'signature.c',
    dependencies: [sdk, libm], link_with: cluster_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, libm],
  include_directories: include_directories('.'))
