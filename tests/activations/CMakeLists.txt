vfsi_add_tests(activations)
