product_levels = []
foreach level, args : cpu_levels
  product_levels += static_library('product-' + level, 'kernel.c',
    c_args: args, dependencies: [sdk, sleef], gnu_symbol_visibility: 'hidden')
endforeach

product = declare_dependency(
  link_with: static_library('product', 'product.c',
    dependencies: [sdk, libm], link_with: product_levels, gnu_symbol_visibility: 'hidden'),
  dependencies: [sdk, libm, sleef],
  include_directories: include_directories('.'))
