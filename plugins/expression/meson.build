# The language of formula.so and fit.so.
expression_levels = []
foreach level, args : cpu_levels
  expression_levels += static_library('expression-' + level, 'program_kernel.c',
    c_args: args, dependencies: [sdk, sleef], gnu_symbol_visibility: 'hidden')
endforeach

expression = declare_dependency(
  link_with: static_library('expression',
    'cursor.c', 'declarations.c', 'demands.c', 'derivative.c',
    'graph.c', 'lexer.c', 'native.c', 'operations.c',
    'parser.c', 'program.c', 'scope.c', 'statement.c', 'suggestion.c',
    dependencies: [sdk, libm], link_with: expression_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, libm, sleef],
  include_directories: include_directories('.'))
