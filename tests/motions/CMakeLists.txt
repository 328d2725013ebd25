vfsi_add_tests(motions)
