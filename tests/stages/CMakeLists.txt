vfsi_add_tests(stages)
