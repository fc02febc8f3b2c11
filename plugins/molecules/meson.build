molecule_levels = []
foreach level, args : cpu_levels
  molecule_levels += static_library('molecules-' + level,
    'kernel_sites_coarse.c', 'kernel_sites_exact.c',
    c_args: args, dependencies: sdk, include_directories: '../cluster',
    gnu_symbol_visibility: 'hidden')
endforeach

molecules = declare_dependency(
  link_with: static_library('molecules',
    'assembly.c', 'hops.c', 'likeness.c', 'network.c', 'portrait.c', 'poses.c', 'rotation.c',
    'sites.c', 'skeleton.c', 'slots.c', 'species.c',
    dependencies: cluster, link_with: molecule_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: cluster,
  include_directories: include_directories('.'))
