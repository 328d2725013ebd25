add_builtin(muscles)
