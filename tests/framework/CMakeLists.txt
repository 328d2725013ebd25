vfsi_add_tests(framework vfsi-kernel)
