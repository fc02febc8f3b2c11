# The yardsticks get the same optimization as the kernels.
scalar_lj = static_library('scalar_lj', 'scalar_lj.c',
  c_args: kernel_args + ['-O3'])
executable('cluster_kernels', 'cluster_kernels.c', 'scalar_clusters.c',
  c_args: kernel_args, dependencies: [core, cluster, molecules], link_with: scalar_lj)
shared_module('timed_cluster', 'timed_cluster.c', dependencies: [core, cluster], name_prefix: '')

lbfgs = cc.find_library('lbfgs', has_headers: 'lbfgs.h', required: false)
if lbfgs.found()
  executable('basin_hopping', 'basin_hopping.c',
    dependencies: [core, lbfgs], link_with: scalar_lj)
endif
subdir('suite')
subdir('blackbox')
subdir('constrained')

executable('paper_kernels', 'paper_kernels.c', dependencies: [core, network, product])
shared_module('slow', 'slow.c', name_prefix: '', dependencies: [sdk, libm])
shared_module('disguise', 'disguise.c', name_prefix: '', dependencies: [sdk, libm])
shared_module('disguise_no_gradient', 'disguise.c', c_args: '-DDISGUISE_NO_GRADIENT',
  name_prefix: '', dependencies: [sdk, libm])
executable('formula_speed', 'formula_speed.c', dependencies: [core, expression],
  link_with: static_library('plain_functions', 'plain_functions.c', c_args: '-O2'))
