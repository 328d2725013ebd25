add_builtin(circle)
