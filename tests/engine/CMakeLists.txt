utvpi_add_test(engine_test utvpi::engine)
