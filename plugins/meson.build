# For every shared_module: only the table is exported, and no symbol may be missing.
plugin_defaults = {
  'name_prefix': '',
  'gnu_symbol_visibility': 'hidden',
  'link_args': get_option('b_sanitize') == 'none' ? ['-Wl,-z,defs'] : [],
}
shipped_plugins = []

subdir('cluster')
foreach name : ['ljcluster', 'morse']
  shipped_plugins += shared_module(name, name / name + '.c',
    dependencies: cluster, install: true, install_dir: plugin_dir, kwargs: plugin_defaults)
endforeach

subdir('metal')
subdir('molecules')
sleef = dependency('sleef')
subdir('command')
subdir('expression')
subdir('fit')
subdir('mlp')
subdir('styblinski')
foreach name, parts : {
  'command': [command_sources, [sdk, libm]],
  'doublewell': ['doublewell/doublewell.c', sdk],
  'fit': [fit_sources, expression],
  'formula': ['formula/formula.c', expression],
  'metal': ['metal/metal.c', metal],
  'mlp': [mlp_sources, network],
  'molecules': ['molecules/molecules.c', molecules],
  'styblinski': ['styblinski/styblinski.c', product],
}
  shipped_plugins += shared_module(name, parts[0],
    dependencies: parts[1], install: true, install_dir: plugin_dir, kwargs: plugin_defaults)
endforeach
