# One line to a plugin: NAME.so is built from plugins/NAME.c.
fixture_plugins = [
]

foreach name : fixture_plugins
  shared_module(name, 'plugins' / name + '.c', name_prefix: '', dependencies: [sdk, libm])
endforeach
