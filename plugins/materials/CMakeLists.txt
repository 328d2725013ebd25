add_builtin(neo-hookean)
