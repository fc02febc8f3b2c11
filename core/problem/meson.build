core_sources += files('table_service.c')
