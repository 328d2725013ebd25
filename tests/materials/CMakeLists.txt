vfsi_add_tests(materials)
