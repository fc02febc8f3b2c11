# For every shared_module: only the table is exported, and no symbol may be missing.
plugin_defaults = {
  'name_prefix': '',
  'gnu_symbol_visibility': 'hidden',
  'link_args': get_option('b_sanitize') == 'none' ? ['-Wl,-z,defs'] : [],
}
shipped_plugins = []
