vfsi_add_tests(sdk)
