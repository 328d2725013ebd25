add_builtin(fixed)
add_builtin(free)
